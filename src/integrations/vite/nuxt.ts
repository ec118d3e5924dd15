// Nuxt builds its server routes with Nitro, which runs Rollup and ignores Vite's plugins. Without our
// plugin there, a route would run a source as TypeScript.
import { createRequire } from "node:module";
import path from "node:path";
import type { IntegrationOptions } from "../../options/integration-options.js";
import { createPlugin } from "../rollup/plugin.js";
import type { Vite } from "./types.js";

interface Nitro {
  hooks: {
    hook(
      name: "rollup:before",
      listener: (nitro: Nitro, config: { plugins: ({ name?: string } | null)[] }) => void,
    ): void;
    hook(name: "prerender:init", listener: (prerenderer: Nitro) => void): void;
  };
}

/** Nuxt resolves Vite's configuration more than once. */
const connected = new WeakSet<Nitro>();

function findNitro(root: string): Nitro | undefined {
  try {
    const nuxt = createRequire(path.join(root, "any.js")).resolve("nuxt/package.json");
    return (createRequire(nuxt)("@nuxt/kit") as { useNitro(): Nitro }).useNitro();
  } catch {
    return undefined;
  }
}

export function connectNitro(config: Vite.ResolvedConfig, given: IntegrationOptions): void {
  if (process.env.VITEST || !config.plugins.some(({ name }) => name.startsWith("nuxt:"))) return;
  const root = path.resolve(config.root);
  const connect = (nitro: Nitro): void => {
    nitro.hooks.hook("prerender:init", connect);
    nitro.hooks.hook("rollup:before", (_, { plugins }) => {
      if (!plugins.some((plugin) => plugin?.name === "asc-loader"))
        plugins.unshift(createPlugin(given, root));
    });
  };
  const nitro = findNitro(root);
  if (!nitro) {
    config.logger.warn(
      'asc-loader: warning: cannot reach Nuxt\'s server build. If a server route imports a source, add "asc-loader/rollup" to nitro.rollupConfig.plugins.',
    );
  } else if (!connected.has(nitro)) {
    connected.add(nitro);
    connect(nitro);
  }
}
