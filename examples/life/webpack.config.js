const path = require("node:path");

const shared = {
  mode: "development",
  context: __dirname,
  devtool: "source-map",
  output: { path: path.resolve(__dirname, "dist") },
  module: {
    rules: [{ test: /\.ts$/, include: path.resolve(__dirname, "assembly"), loader: "asc-loader" }],
  },
  stats: "minimal",
};

module.exports = [
  { ...shared, name: "terminal", target: "node", entry: { terminal: "./terminal.mjs" } },
  {
    ...shared,
    name: "page",
    entry: { page: "./page.mjs" },
    devServer: { host: "localhost", static: path.resolve(__dirname, "public") },
  },
];
