/** @type {import('jest').Config} */
export default {
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts', '<rootDir>/examples/**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/(packages/[^/]+/)?dist/', '<rootDir>/benchmarks/'],
  setupFiles: ['<rootDir>/scripts/expose-gc.cjs'],
  // With isolatedModules, ts-jest only transpiles. Types are the job of `npm run typecheck`.
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/tsconfig.base.json' }] },
  // Tests read the sources, so they need no build.
  moduleNameMapper: {
    '^mutiny-ts$': '<rootDir>/packages/groups/src/index.ts',
    '^@?mutiny-ts/([^/]+)$': '<rootDir>/packages/$1/src/index.ts',
    '^@?mutiny-ts/([^/]+)/(.+?)(?:\\.js)?$': '<rootDir>/packages/$1/src/$2',
    '^(\\.\\.?/.+)\\.js$': ['$1.js', '$1.ts'],
  },
};
