module.exports = {
  roots: ["<rootDir>/test"],
  // The tests use the built package, as users do.
  transform: {},
  testTimeout: 120_000,
  // The default would leave one of two cores idle, since the compiler's thread often waits.
  maxWorkers: "100%",
  // Each test file starts its own compiler threads, which last as long as their process.
  workerIdleMemoryLimit: "300MB",
  testEnvironment: "<rootDir>/test/support/environment.js",
  globalSetup: "<rootDir>/test/support/global-setup.js",
};
