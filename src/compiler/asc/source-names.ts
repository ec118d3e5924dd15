/**
 * Assigns the names under which asc knows files. They end up in binaries and source maps, so they
 * contain nothing specific to the machine or the package manager. A file has one name, however it
 * is imported.
 */
export class SourceNames {
  private readonly names = new Map<string, string>();
  private readonly files = new Map<string, string>();
  private readonly packageFolders = new Map<string, string>();

  constructor(private readonly isReserved: (name: string) => boolean) {}

  /** The file behind a name. The standard library and what transforms parse have none. */
  fileOf(name: string): string | undefined {
    return this.files.get(name);
  }

  /** Names a file of the project, or one of a package as `~lib/package/path`. */
  nameOf(file: string, wanted?: string): string {
    return this.names.get(file) ?? this.assign(file, wanted ?? this.inPackage(file) ?? file);
  }

  /**
   * Names `file` as `wanted` without its extension, or with a similar name if that one is taken.
   */
  assign(file: string, wanted: string): string {
    const known = this.names.get(file);
    if (known) return known;
    const stem = wanted.replace(/(\.d)?\.ts$/, "").replace(/^[A-Za-z]:\//, "../");
    let name = stem;
    // The base name is kept, because asc uses it as the module name of the file's `declare`
    // imports.
    for (let count = 2; this.files.has(name) || this.isReserved(name); count++) {
      name = stem.replace(/[^/]*$/, `~${count}/$&`);
    }
    this.names.set(file, name);
    this.files.set(name, file);
    return name;
  }

  private inPackage(file: string): string | undefined {
    const match = /^((?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+))\/(.+)$/.exec(file);
    if (!match) return undefined;
    const [, folder, name, rest] = match;
    // A second version of a package is `package~2`.
    for (let count = 1; ; count++) {
      const label = count === 1 ? name : `${name}~${count}`;
      if (!this.packageFolders.has(label)) this.packageFolders.set(label, folder);
      if (this.packageFolders.get(label) === folder) return `~lib/${label}/${rest}`;
    }
  }
}
