import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { Problem } from "../problem.js";

export interface Installation {
  folder: string;
  version: string;
}

const ADVICE = "npm install --save-dev assemblyscript@0.28";
const found = new Map<string, Installation>();

function isSupported(version: string): boolean {
  // A build from source has no version of its own.
  if (version === "0.0.0") return true;
  const [major, minor, patch] = version.split(".").map((part) => parseInt(part, 10));
  return major === 0 && (minor === 28 || (minor === 27 && patch >= 37));
}

/** Finds the project's own assemblyscript, which is the one that its transforms import. */
export function findInstallation(root: string): Installation {
  const known = found.get(root);
  if (known) return known;
  let manifest: string;
  try {
    manifest = createRequire(__filename).resolve("assemblyscript/package.json", {
      paths: [root, __dirname],
    });
  } catch {
    throw new Problem(`asc-loader needs the package assemblyscript. Install it: ${ADVICE}`);
  }
  const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };
  if (!isSupported(version)) {
    throw new Problem(
      `asc-loader needs assemblyscript 0.27.37 to 0.28.x, but ${version} is installed. Update it: ${ADVICE}`,
    );
  }
  const installation = { folder: path.dirname(manifest), version };
  found.set(root, installation);
  return installation;
}
