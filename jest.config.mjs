/** @type {import('jest').Config} */
export default {
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts', '<rootDir>/examples/**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/(packages/[^/]+/)?dist/', '<rootDir>/benchmarks/'],
  setupFiles: ['<rootDir>/scripts/expose-gc.cjs'],
  // By default Jest leaves one core idle, which on a small machine is half of them.
  maxWorkers: '100%',
  // CI runs with --coverage.
  collectCoverageFrom: ['packages/{core,guards,publishers,text}/src/**/*.ts'],
  coverageReporters: ['text-summary', 'json'],
  coverageThreshold: { global: { branches: 95 } },
  // With isolatedModules, ts-jest only transpiles. Types are the job of `npm run check`.
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/tsconfig.base.json' }] },
  // Tests read the sources, so they need no build.
  moduleNameMapper: {
    '^mutiny-ts$': '<rootDir>/packages/groups/src/index.ts',
    '^@?mutiny-ts/([^/]+)$': '<rootDir>/packages/$1/src/index.ts',
    '^@?mutiny-ts/([^/]+)/(.+)$': '<rootDir>/packages/$1/src/$2/index.ts',
    '^(\\.\\.?/.+)\\.js$': ['$1.js', '$1.ts'],
  },
};
