import { createHash } from "node:crypto";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { UserError } from "../common/errors.js";
import { foldersAbove } from "../text/paths.js";

export interface Installation {
  folder: string;
  /** Identifies the compiler's version or build. It is the same on every machine. */
  identity: string;
}

type AddDependency = (kind: "file" | "missing", path: string) => void;

const INSTALL_COMMAND = "npm install --save-dev assemblyscript@0.28";
const MANIFEST = "assemblyscript/package.json";
/** The version of every build from source. */
const UNVERSIONED = "0.0.0";

function isSupported(version: string): boolean {
  const [major, minor, patch] = version.split(".").map((part) => parseInt(part, 10));
  return major === 0 && (minor === 28 || (minor === 27 && patch >= 37));
}

/**
 * Checks the disk first, because Node's resolver would return a cached path from before an upgrade.
 */
function findManifest(root: string, addDependency: AddDependency): string {
  for (const folder of foldersAbove(root)) {
    const manifest = path.join(folder, "node_modules", MANIFEST);
    const found = existsSync(manifest);
    addDependency(found ? "file" : "missing", manifest);
    if (found) return realpathSync(manifest);
  }
  try {
    return createRequire(__filename).resolve(MANIFEST, { paths: [root, __dirname] });
  } catch {
    throw new UserError(
      `asc-loader needs the package assemblyscript. Install it: ${INSTALL_COMMAND}`,
    );
  }
}

/** Finds the project's own assemblyscript, which is the one that its transforms import. */
export function findInstallation(root: string, addDependency: AddDependency): Installation {
  const folder = path.dirname(findManifest(root, addDependency));
  const read = (name: string): Buffer => {
    addDependency("file", path.join(folder, name));
    return readFileSync(path.join(folder, name));
  };
  const { version } = JSON.parse(read("package.json").toString()) as { version: string };
  if (isSupported(version)) return { folder, identity: version };
  if (version !== UNVERSIONED) {
    throw new UserError(
      `asc-loader needs assemblyscript 0.27.37 to 0.28.x, but ${version} is installed. Update it: ${INSTALL_COMMAND}`,
    );
  }
  const built = ["dist/asc.js", "dist/assemblyscript.js"];
  if (!built.every((name) => existsSync(path.join(folder, name))))
    throw new UserError(
      "assemblyscript is installed from source, but not built. Run its `npm run build`.",
    );
  const hash = createHash("sha256");
  for (const name of built) hash.update(read(name));
  return { folder, identity: hash.digest("hex") };
}
