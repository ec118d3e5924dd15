module.exports = {
  ...require("../../jest.config"),
  rootDir: "../..",
  roots: ["<rootDir>/test/browser"],
  testPathIgnorePatterns: [],
  globalSetup: "<rootDir>/test/browser/global-setup.js",
};
