import fs from "node:fs";
import path from "node:path";

/** The root may be a home folder. The search is breadth-first, so this leaves out only the deepest folders. */
const MAX_FOLDERS = 5000;

/** The symbolic links in a project, apart from those in node_modules and in hidden folders. */
export function findLinks(root: string): string[] {
  const [folders, links] = [[root], [] as string[]];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      if (entry.name === "node_modules" || entry.name.startsWith(".")) continue;
      if (entry.isSymbolicLink()) links.push(path.join(folder, entry.name));
      else if (entry.isDirectory() && folders.length < MAX_FOLDERS)
        folders.push(path.join(folder, entry.name));
    }
  }
  return links;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The real paths of those that exist and lead through a link. */
export function realPaths(paths: string[]): string[] {
  return paths.flatMap((given) => {
    const real = fs.existsSync(given) ? fs.realpathSync(given) : given;
    return real === given ? [] : real;
  });
}
