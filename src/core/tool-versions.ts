// The tools are optional peers of any version, so that a project which has an old one for another
// purpose can install us. Each integration checks the version of its own tool.
import { createRequire } from "node:module";
import { UserError } from "../common/errors.js";

/** The version of a package that the project uses, if it can be found. */
export function installedVersion(name: string, root: string): string | undefined {
  const load = createRequire(__filename);
  try {
    const manifest = load.resolve(`${name}/package.json`, { paths: [root, __dirname] });
    return (load(manifest) as { version: string }).version;
  } catch {
    return undefined;
  }
}

export function isOlder(version: string | undefined, oldest: string): boolean {
  return version !== undefined && version.localeCompare(oldest, "en", { numeric: true }) < 0;
}

export function tooOld(tool: string, version: string | undefined, oldest: string): string {
  return `asc-loader needs ${tool} ${oldest} or later, and this project has ${version}.`;
}

export function requireVersion(tool: string, version: string | undefined, oldest: string): void {
  if (isOlder(version, oldest)) throw new UserError(tooOld(tool, version, oldest));
}
