import type webpack from "webpack";

/** webpack's loader context. Under Rspack and thread-loader, parts of it are missing. */
export type LoaderContext = webpack.LoaderContext<object>;
