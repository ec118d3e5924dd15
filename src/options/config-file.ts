import type { JSONPath, ParseError } from "jsonc-parser";
import { UserError } from "../common/errors.js";
import { pointAt } from "../text/frame.js";
import { portablePath } from "../text/paths.js";

export interface ConfigReader {
  root: string;
  read(file: string): Promise<string | null>;
  /** Finds the file that `extends` names. */
  resolve(request: string, folder: string): Promise<string | null>;
  warn(message: string): void;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** One asconfig.json. It can show the position of any of its values in a message. */
export class ConfigFile {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only loaded if there is a file
  private readonly jsonc = require("jsonc-parser") as typeof import("jsonc-parser");
  private readonly content: unknown;

  constructor(
    readonly file: string,
    private readonly text: string,
    readonly reader: ConfigReader,
  ) {
    const errors: ParseError[] = [];
    const lenient = { allowTrailingComma: true, allowEmptyContent: true };
    this.content = this.jsonc.parse(text, errors, lenient) ?? {};
    if (errors.length > 0) {
      const [{ error, offset, length }] = errors;
      const words = this.jsonc
        .printParseErrorCode(error)
        .replace(/\B(?=[A-Z])/g, " ")
        .toLowerCase();
      throw new UserError(this.at(`Invalid JSON: ${words}.`, offset, length));
    }
    if (isObject(this.content)) return;
    this.warn([], "The file is not an object, so it is ignored, as in asc.");
    this.content = {};
  }

  private at(message: string, offset = 0, length = 0): string {
    const name = portablePath(this.reader.root, this.file);
    return pointAt(message, name, this.text, offset, offset + length);
  }

  describe(keys: JSONPath, message: string): string {
    const tree = this.jsonc.parseTree(this.text);
    const node = tree && this.jsonc.findNodeAtLocation(tree, keys);
    const shown = node?.parent ?? node;
    return this.at(message, shown?.offset, shown?.length);
  }

  /** The object at `keys`, or nothing if it is left out. */
  section(keys: string[]): Record<string, unknown> | undefined {
    const value = keys.length
      ? this.section(keys.slice(0, -1))?.[keys[keys.length - 1]]
      : this.content;
    if (!value || isObject(value)) return isObject(value) ? value : undefined;
    throw new UserError(this.describe(keys, `${keys.join(".")} must be an object.`));
  }

  warn(keys: JSONPath, message: string): void {
    this.reader.warn(this.describe(keys, message));
  }
}
