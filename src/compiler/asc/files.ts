import fs from "node:fs/promises";
import path from "node:path";
import { withoutSourceMapUrl } from "../../binary/writing.js";
import type { CompilerIO } from "../../protocol/compiler-io.js";
import type { Compiled } from "../../protocol/job.js";
import { portablePath } from "../../text/paths.js";

export const OUT_FILE = "asc-loader-output.wasm";
/**
 * asc always reads a configuration file. We have merged the options already, so it gets this name
 * of a file that does not exist.
 */
export const NO_CONFIG = "asc-loader-no-config.json";

/** The files in a folder that asc treats as sources. */
export function sourcesAmong(names: string[]): string[] {
  return names.filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"));
}

/** The file system as asc and its transforms see it. */
export class AscFiles {
  /** The files that asc reads itself, by the name it asks for. */
  readonly entries = new Map<string, string>();
  /** What transforms have written to the disk. */
  readonly written = new Map<string, Uint8Array>();
  private readonly outputs = new Map<string, Uint8Array | string>();

  constructor(
    private readonly root: string,
    private readonly io: CompilerIO,
  ) {}

  readonly hooks = {
    readFile: async (name: string, folder?: string): Promise<string | null> => {
      if (name === NO_CONFIG) return null;
      const file = this.locate(name, folder);
      return this.entries.get(file) ?? this.io.read(file);
    },

    listFiles: async (name: string, folder?: string): Promise<string[] | null> => {
      const names = await this.io.list(this.locate(name, folder));
      return names && sourcesAmong(names);
    },

    /** asc's output stays in memory. What a transform writes goes to disk, as it would under asc. */
    writeFile: async (
      name: string,
      content: Uint8Array | string,
      folder?: string,
    ): Promise<void> => {
      if (name.startsWith(OUT_FILE)) {
        this.outputs.set(name, content);
        return;
      }
      const file = path.resolve(folder ?? this.root, name);
      await fs.mkdir(path.dirname(file), { recursive: true });
      await fs.writeFile(file, content);
      this.written.set(this.locate(name, folder), new Uint8Array(Buffer.from(content)));
    },
  };

  /** A transform's `readFile`. It may read any file, and gets its line endings as they are. */
  readonly readExactly = (name: string, folder?: string): Promise<string | null> =>
    this.io.readExactly(this.locate(name, folder));

  /** The map's URL is left out of the binary, since only the bundler knows where the map goes. */
  output(): Compiled {
    return {
      binary: withoutSourceMapUrl(this.outputs.get(OUT_FILE) as Uint8Array),
      sourceMap: this.outputs.get(`${OUT_FILE}.map`) as string | undefined,
    };
  }

  private locate(name: string, folder = this.root): string {
    return portablePath(this.root, path.resolve(folder, name));
  }
}
