import { posix } from "node:path";
import { messageOf, UserError } from "../../common/errors.js";
import type { CompilerIO } from "../../protocol/compiler-io.js";
import type { CompileJob } from "../../protocol/job.js";
import { isStandard, type Toolchain } from "./toolchain.js";
import { sourcesAmong } from "./files.js";
import { SourceNames } from "./source-names.js";
import type { Asc } from "./types.js";

const LIBRARY = "~lib/";

/** An `import`, or an `export ... from`. */
type Link = (Asc.ImportStatement | Asc.ExportStatement) & {
  path: Asc.StringLiteralExpression;
  internalPath: string;
};

interface Found {
  /**
   * Assigns the file's name. It is called in source order, so that names never depend on timing.
   */
  name(): string;
  text: string;
}

/**
 * Loads a program's files in place of asc, whose own look-up knows neither aliases, symlinks nor
 * package.json. Relies on asc finding an import's file by the statement's `internalPath` alone.
 */
export class Sources {
  readonly names: SourceNames;
  private readonly linked = new WeakSet<Link>();
  /** For each import, the first error other than "not found". It is shown if nothing is found. */
  private readonly resolverErrors = new Map<Link, string>();
  private readonly libraryFolders: string[] = [];

  constructor(
    private readonly toolchain: Toolchain,
    private readonly io: CompilerIO,
    private readonly options: CompileJob["options"],
  ) {
    this.names = new SourceNames((name) => isStandard(toolchain, name));
  }

  /**
   * Parses the files of the `lib` option. asc would add them to a global table, where later
   * compiles would see them.
   */
  async parseLibraries(parser: Asc.Parser): Promise<void> {
    for (const library of new Set(this.options.lib)) {
      const single = library.endsWith(".ts");
      const folder = single ? posix.dirname(library) : library;
      const entries = single ? [posix.basename(library)] : await this.io.list(folder);
      if (!entries) throw new UserError(`Cannot find the folder ${library}, which "lib" names.`);
      this.libraryFolders.push(folder);
      for (const entry of sourcesAmong(entries)) {
        const found = await this.read(posix.join(folder, entry), LIBRARY + entry);
        if (!found)
          throw new UserError(`Cannot find ${posix.join(folder, entry)}, which "lib" names.`);
        parser.parseFile(found.text, `${found.name()}.ts`, false);
      }
    }
  }

  /** Parses everything that the parsed files import, breadth first as asc does. */
  async parseImports(parser: Asc.Parser): Promise<void> {
    const handled = new Set<string>();
    for (let next = 0; next < parser.sources.length;) {
      const links = parser.sources.slice(next).flatMap((source) => this.linksOf(source));
      next = parser.sources.length;
      const files = await Promise.all(links.map(([link, source]) => this.find(link, source)));
      links.forEach(([link], index) => {
        const found = files[index];
        handled.add(link.internalPath);
        if (found) {
          link.internalPath = found.name();
          parser.parseFile(found.text, `${link.internalPath}.ts`, false);
        } else if (!this.isGenerated(parser, link.internalPath)) {
          this.reportUnresolved(parser, link);
        }
      });
    }
    // What is left was put there by a transform, for asc to load.
    parser.backlog = parser.backlog.filter((name) => !handled.has(name));
  }

  private reportUnresolved(parser: Asc.Parser, link: Link): void {
    const { File_0_not_found, User_defined_0 } = this.toolchain.as.DiagnosticCode;
    const { range, value } = link.path;
    const reason = this.resolverErrors.get(link);
    if (reason) parser.error(User_defined_0, range, `Cannot resolve '${value}': ${reason}`);
    else parser.error(File_0_not_found, range, value);
  }

  /** Whether a transform has generated and parsed a source with this name. */
  private isGenerated(parser: Asc.Parser, name: string): boolean {
    return [name, `${name}/index`].some(
      (known) => parser.donelog.has(known) && !this.names.fileOf(known),
    );
  }

  private linksOf(source: Asc.Source): [Link, Asc.Source][] {
    const { ImportStatement, ExportStatement } = this.toolchain.as;
    const links: [Link, Asc.Source][] = [];
    for (const statement of source.statements) {
      if (!(statement instanceof ImportStatement || statement instanceof ExportStatement)) continue;
      if (!statement.path || this.linked.has(statement as Link)) continue;
      this.linked.add(statement as Link);
      links.push([statement as Link, source]);
    }
    return links;
  }

  private async read(file: string | null, wanted?: string): Promise<Found | undefined> {
    const text = file === null ? null : await this.io.read(file);
    if (file === null || text === null) return undefined;
    return {
      text,
      name: () => this.names.nameOf(file, wanted),
    };
  }

  private async find(link: Link, source: Asc.Source): Promise<Found | undefined> {
    const { path, internalPath } = link;
    const resolve = (request: string, from: string): Promise<string | null> =>
      this.io.resolve(request, from).catch((error: unknown) => {
        if (!this.resolverErrors.has(link)) this.resolverErrors.set(link, messageOf(error));
        return null;
      });
    const issuer = this.names.fileOf(source.internalPath);
    const folder = posix.dirname(issuer ?? (source.isLibrary ? "." : source.normalizedPath));
    // The path that asc resolved for the request, if it is inside `~lib/`.
    const inLibrary = internalPath.startsWith(LIBRARY)
      ? internalPath.slice(LIBRARY.length)
      : undefined;

    const known = inLibrary === undefined ? undefined : await this.findInLibraries(inLibrary);
    if (known) return known;

    const request = path.value.replace(/^~lib\//, "");
    if (request.startsWith(".")) {
      const file = await resolve(request, folder);
      // A file that a library imports by a relative path belongs to that library, even through a
      // symlink.
      const beside =
        file && source.internalPath.startsWith(LIBRARY) && issuer
          ? posix.join(posix.dirname(source.internalPath), posix.relative(folder, file))
          : undefined;
      const found = await this.read(file, beside?.startsWith(LIBRARY) ? beside : undefined);
      if (found || inLibrary === undefined) return found;
    }
    const attempts = request.startsWith(".") ? [] : [[request, folder]];
    if (inLibrary !== undefined) attempts.push([inLibrary, folder], [inLibrary, "."]);
    for (const [candidate, from] of attempts) {
      const file = await resolve(candidate, from);
      if (file === null) continue;
      // asc treats a package as a library even if it is a symlink to a workspace.
      const linked = file.includes("node_modules/")
        ? null
        : await this.io.resolveUnlinked(candidate, from);
      const inPackage = linked?.includes("node_modules/")
        ? linked.split("node_modules/").pop()
        : undefined;
      return this.read(file, inPackage && LIBRARY + inPackage);
    }
    for (const place of inLibrary === undefined ? [] : (this.options.path ?? [])) {
      const file = await resolve(`./${inLibrary}`, place);
      if (file === null) continue;
      return this.read(
        file,
        file.startsWith(`${place}/`) ? LIBRARY + file.slice(place.length + 1) : undefined,
      );
    }
    return undefined;
  }

  private async findInLibraries(name: string): Promise<Found | undefined> {
    const candidates = [name, `${name}/index`];
    const standard = candidates.find((candidate) =>
      isStandard(this.toolchain, LIBRARY + candidate),
    );
    if (standard)
      return { text: this.toolchain.cli.libraryFiles[standard], name: () => LIBRARY + standard };
    for (const folder of this.libraryFolders) {
      for (const candidate of candidates) {
        const found = await this.read(posix.join(folder, `${candidate}.ts`), LIBRARY + candidate);
        if (found) return found;
      }
    }
    return undefined;
  }
}
