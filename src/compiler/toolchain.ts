import path from "node:path";
import { pathToFileURL } from "node:url";
import type { AscCli, AscModule, Binaryen } from "./asc/types.js";

export interface Toolchain {
  cli: AscCli;
  as: AscModule;
  binaryen: Binaryen;
}

function load(installation: string, file: string): Promise<unknown> {
  return import(pathToFileURL(path.join(installation, file)).href);
}

export async function loadBinaryen(installation: string): Promise<Binaryen> {
  return ((await load(installation, "lib/binaryen.js")) as { default: Binaryen }).default;
}

export async function loadToolchain(installation: string): Promise<Toolchain> {
  return {
    cli: (await load(installation, "dist/asc.js")) as AscCli,
    as: (await load(installation, "dist/assemblyscript.js")) as AscModule,
    binaryen: await loadBinaryen(installation),
  };
}
