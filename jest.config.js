const shared = {
  testEnvironment: 'node',
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: {
    '^#(server|cli)/(.*)$': '<rootDir>/apps/$1/src/$2.ts',
    '^#(actions|artifacts|audit|bundles|companies|connectors|data-tools|decisions|documents|engine|machine|mail|models|people|platform|plugins|runs|sandboxes|subscriptions|triggers)/(.*)$':
      '<rootDir>/libs/$1/src/$2.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/.countersign'],
  transform: { '^.+\\.ts$': '@swc/jest' },
};

// Whole files that only `npm run test:long` runs. See test/support/long.js.
const LONG_FILES = [
  'test/launcher/(temporal|postgres|ordinary-user|installed)',
  'test/documents/reader',
];

export default {
  // One more than CI has cores, since the end-to-end tests spend much of their time waiting.
  maxWorkers: 3,
  testSequencer: './test/support/sequencer.js',
  testTimeout: 120_000,
  projects: [
    { ...shared, displayName: 'unit', testMatch: ['<rootDir>/(apps|libs)/**/*.test.ts'] },
    {
      ...shared,
      displayName: 'e2e',
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      testPathIgnorePatterns: process.env.LONG_TESTS ? [] : LONG_FILES,
      globalSetup: './test/support/set-up.js',
      globalTeardown: './test/support/tear-down.js',
    },
  ],
};
