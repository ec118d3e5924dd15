// For `node --import asc-loader/register`.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { load, resolve } from "./hosts/node/hooks.js";
import { hookRequire } from "./hosts/node/require-hook.js";

const { registerHooks } = Module as { registerHooks?(hooks: object): void };
if (registerHooks) registerHooks({ resolve, load });
else Module.register("./hosts/node/hooks.js", pathToFileURL(__filename));
hookRequire();
