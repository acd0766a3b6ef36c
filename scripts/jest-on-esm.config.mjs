// Runs tests on dist/esm in place of the sources, to prove that its short names change no behaviour. It needs a build.
import ts from 'typescript';
import base from '../jest.config.mjs';

const { compilerOptions } = ts.readConfigFile('tsconfig.base.json', ts.sys.readFile).config;

/** @type {import('jest').Config} */
export default {
  ...base,
  rootDir: '..',
  // Only tests that reach the library through its entry points can run here.
  testMatch: [
    '<rootDir>/packages/groups/test/{parity,cancellation,hazards,platform}/*.test.ts',
    '<rootDir>/packages/guards/test/{circuit-breaker,rate-limiter}.test.ts',
    '<rootDir>/packages/math/test/*.test.ts',
    '<rootDir>/packages/bus/test/deadlock.test.ts',
  ],
  modulePathIgnorePatterns: ['<rootDir>/packages/[^/]+/dist/', '<rootDir>/benchmarks/'],
  transform: {
    '(\\.ts|/dist/esm/.+\\.js)$': ['ts-jest', { tsconfig: { ...compilerOptions, allowJs: true, rootDir: '.' } }],
  },
  moduleNameMapper: {
    '^mutiny-ts$': '<rootDir>/dist/esm/groups/index.js',
    '^@?mutiny-ts/(.+)$': '<rootDir>/dist/esm/$1/index.js',
    '^(\\.\\.?/.+)\\.js$': ['$1.js', '$1.ts'],
  },
};
