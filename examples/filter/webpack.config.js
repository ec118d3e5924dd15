const path = require("node:path");

module.exports = {
  // Development builds are not optimized, and their times would say nothing.
  mode: "production",
  context: __dirname,
  entry: "./page.mjs",
  output: { path: path.resolve(__dirname, "dist") },
  module: {
    rules: [{ test: /\.ts$/, include: path.resolve(__dirname, "assembly"), loader: "asc-loader" }],
  },
  devServer: { host: "localhost", static: path.resolve(__dirname, "public") },
  stats: "minimal",
};
