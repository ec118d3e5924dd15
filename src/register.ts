// For `node --import asc-loader/register` and `bun --preload asc-loader/register`.
import { isMainThread } from "node:worker_threads";
import { checkInclude } from "./core/standalone/sources.js";
import { addBunPlugin, type Bun } from "./integrations/node/bun-plugin.js";
import { filter, root } from "./integrations/node/hooks.js";
import { hookImport } from "./integrations/node/import-hook.js";
import { hookRequire } from "./integrations/node/require-hook.js";

const { Bun: bun } = globalThis as { Bun?: Bun };
if (bun) {
  addBunPlugin(bun);
} else {
  hookImport();
  hookRequire();
}
for (const warning of isMainThread ? checkInclude(root, filter) : [])
  console.error(`asc-loader: warning: ${warning}`);
