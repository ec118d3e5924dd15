// webpack leaves `__dirname` to Node only in a CommonJS module, hence a file of its own.
module.exports = __dirname;
