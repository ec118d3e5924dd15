import { type Location, urlBesideScript } from "../../bindings/js/loading.js";
import { quote } from "../../bindings/syntax.js";
import type { BuildContext } from "../../core/build-context.js";
import { binaryName } from "../../core/delivery.js";
import type { PluginContext } from "./types.js";

export interface FileUrlRequest {
  referenceId: string;
  /** The file's path from the chunk. */
  relativePath: string;
  format: string;
}

/** The binaries that one plugin has emitted through Rollup's interface, which Rolldown and Vite have too. */
export class EmittedBinaries {
  private readonly references = new Set<string>();

  emit(
    plugin: Pick<PluginContext, "emitFile">,
    context: BuildContext,
    source: Uint8Array,
  ): Location {
    const reference = plugin.emitFile({ type: "asset", name: binaryName(context), source });
    this.references.add(reference);
    return { kind: "expression", code: `import.meta.ROLLUP_FILE_URL_${reference}` };
  }

  /**
   * For the hook `resolveFileUrl`. Left to themselves, Vite would give a path from the server's root,
   * and Rolldown would use `import.meta` in a script.
   */
  urlOf({ referenceId, relativePath, format }: FileUrlRequest): string | undefined {
    if (!this.references.has(referenceId)) return undefined;
    const relative = relativePath
      .replace(/^(?!\.\.?\/)/, "./")
      .replace(/[%#?]/g, encodeURIComponent);
    if (format === "es") return `new URL(${quote(relative)}, import.meta.url).href`;
    return format === "iife" ? urlBesideScript(relative) : undefined;
  }
}
