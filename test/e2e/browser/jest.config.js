module.exports = {
  ...require("../../../jest.config"),
  rootDir: "../../..",
  roots: ["<rootDir>/test/e2e/browser"],
  testPathIgnorePatterns: [],
  globalSetup: "<rootDir>/test/e2e/browser/global-setup.js",
};
