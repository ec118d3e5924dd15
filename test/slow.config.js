module.exports = {
  ...require("../jest.config"),
  rootDir: "..",
  testMatch: ["**/*.slow.test.js"],
  testPathIgnorePatterns: [],
};
