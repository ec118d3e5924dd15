// For `node --import asc-loader/register`.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { load, resolve } from "./integrations/node/hooks.js";
import { hookRequire } from "./integrations/node/require-hook.js";

const { registerHooks } = Module as { registerHooks?(hooks: object): void };
if (registerHooks) registerHooks({ resolve, load });
else Module.register("./integrations/node/hooks.js", pathToFileURL(__filename));
hookRequire();
