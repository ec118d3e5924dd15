const path = require("node:path");

const assembly = path.resolve(__dirname, "assembly");

module.exports = {
  mode: "development",
  context: __dirname,
  target: "node",
  entry: "./index.ts",
  output: { path: path.resolve(__dirname, "dist") },
  resolve: { extensions: [".ts", ".js"] },
  module: {
    rules: [
      { test: /\.ts$/, include: assembly, loader: "asc-loader", options: { declaration: true } },
      { test: /\.ts$/, exclude: assembly, loader: "ts-loader" },
    ],
  },
  stats: "minimal",
};
