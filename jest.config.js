const shared = {
  transform: { '\\.(ts|js|wat)$': '<rootDir>/test/support/transform.cjs' },
  // These ship as ES modules only, so they are compiled like our own code.
  transformIgnorePatterns: [
    '/node_modules/(?!through2|hyparquet|yargs|cliui|string-width|strip-ansi|ansi-|get-east-asian-width|wrap-ansi)',
  ],
  resolver: '<rootDir>/test/support/resolver.cjs',
  moduleFileExtensions: ['ts', 'js', 'cjs', 'json', 'wat'],
  roots: ['<rootDir>/test'],
};

// Each folder of test/services needs something more than Node and sort, and has its own npm script.
const services = [
  'cluster',
  'docker',
  'spark',
  'hive',
  'mongodb',
  'browser',
  'install',
  'system',
  'mrjob',
  's3',
  'tpch',
];

export default {
  testTimeout: 180_000,
  // Most tests wait on a child process, so jest need not keep a core for itself.
  maxWorkers: '100%',
  projects: [
    { ...shared, displayName: 'core', testMatch: ['**/*.test.ts'], testPathIgnorePatterns: ['/test/services/'] },
    ...services.map((name) => ({ ...shared, displayName: name, testMatch: [`**/test/services/${name}/**/*.test.ts`] })),
  ],
};
