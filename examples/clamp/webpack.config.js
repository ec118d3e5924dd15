const path = require("node:path");

module.exports = {
  mode: "development",
  context: __dirname,
  target: "node",
  entry: "./index.mjs",
  output: { path: path.resolve(__dirname, "dist") },
  module: {
    rules: [
      {
        test: /\.ts$/,
        include: path.resolve(__dirname, "assembly"),
        loader: "asc-loader",
        // Naming the decorator makes a misspelt one an error.
        options: { transform: "./clamp.mjs", stripDecorators: ["clamp"] },
      },
    ],
  },
  stats: "minimal",
};
