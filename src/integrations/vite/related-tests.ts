// `vitest related` and `--changed` follow a test's imports. Before Vitest 5 they skip an import with a
// query, and the files that a plugin has read. Relies on replacing `getTestDependencies`.
import { withSlashes } from "../../text/paths.js";
import type { Vite } from "./types.js";

interface Specification {
  moduleId: string;
  project: { vite: Vite.ViteDevServer };
}

export interface Specifications {
  getTestDependencies?(test: Specification): Promise<Set<string>>;
}

/** `filesOf` gives the files that one of our modules has read, once it is built. */
export function addSourcesToRelated(
  specifications: Specifications | undefined,
  isOurs: (id: string) => boolean,
  filesOf: (id: string) => string[],
): void {
  const original = specifications?.getTestDependencies;
  if (!original) return;
  specifications.getTestDependencies = async (test) => {
    const files = await original.call(specifications, test);
    const { ssr } = test.project.vite.environments;
    // Vite lists the files that one of our modules has read as its imports. They are no modules.
    for (const importer of [test.moduleId, ...files].filter((file) => !isOurs(file))) {
      for (const { id, url } of ssr.moduleGraph.getModuleById(importer)?.importedModules ?? []) {
        if (!id || !isOurs(id)) continue;
        // A module that does not compile has still read its files, and its test will report the error.
        await ssr.transformRequest(url).catch(() => undefined);
        for (const file of filesOf(id)) files.add(withSlashes(file));
      }
    }
    return files;
  };
}
