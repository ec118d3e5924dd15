module.exports = {
  roots: ["<rootDir>/test"],
  // These have scripts of their own.
  testPathIgnorePatterns: ["<rootDir>/test/e2e/", "\\.slow\\.test\\.js$"],
  globalSetup: "<rootDir>/test/support/ensure-built.js",
  // The tests use the built package, as users do.
  transform: {},
  testTimeout: 120_000,
  // The default would leave one of two cores idle, since the compiler's thread often waits.
  maxWorkers: "100%",
  // Jest loads webpack anew for each file, and a worker that has grown by that needs more than the
  // default half second to give its memory back. One that something keeps alive is still reported.
  workerGracefulExitTimeout: 10_000,
  testEnvironment: "<rootDir>/test/support/environment.js",
};
