import path from "node:path";
import { getHashDigest, interpolateName } from "loader-utils";
import { messageOf, UserError } from "../../common/errors.js";
import type { DeliveryOptions } from "../../options/types.js";
import type { LoaderContext } from "./types.js";

const DEFAULT_NAME = "[name].[contenthash].wasm";
const HASH = /\[(?:([^[:\]]+):)?(?:hash|contenthash)(?::([a-z]+\d*(?:safe)?))?(?::(\d+))?\]/gi;
const DIGESTS = /^(hex|base(26|32|36|49|52|58|62|64(safe|url)?))$/;

export interface AssetName {
  /** The result of the `name` template. */
  name: string;
  /** The same with `outputPath`: the asset's name in webpack. */
  file: string;
  hashes: string[];
}

function digest(
  bytes: Uint8Array,
  placeholder: string,
  type = "md5",
  encoding = "hex",
  length?: string,
): string {
  try {
    if (!DIGESTS.test(encoding)) throw new Error(`unknown digest "${encoding}"`);
    // The URL-safe alphabet, as a slash would make a folder.
    const whole =
      encoding === "base64" || encoding === "base64url"
        ? Buffer.from(getHashDigest(Buffer.from(bytes), type as "md5", "hex", 0), "hex").toString(
            "base64url",
          )
        : getHashDigest(Buffer.from(bytes), type as "md5", encoding as "hex", Number(length ?? 0));
    return whole.slice(0, Number(length) || undefined);
  } catch (error) {
    throw new UserError(`Cannot fill in ${placeholder} in the option "name": ${messageOf(error)}.`);
  }
}

/** Calls an option that is a function, and insists on a string. */
export function callOption<Values extends string[]>(
  name: string,
  option: (...values: Values) => string,
  ...values: Values
): string {
  const result: unknown = option(...values);
  if (typeof result === "string" && result !== "") return result;
  throw new UserError(
    `The function in the option "${name}" must return a string, but returned ${JSON.stringify(result)}.`,
  );
}

/** The name of the asset that holds `bytes`. */
export function nameAsset(
  loader: LoaderContext,
  options: DeliveryOptions,
  bytes: Uint8Array,
): AssetName {
  const { resourcePath, resourceQuery } = loader;
  const { name: template = DEFAULT_NAME, outputPath = "", regExp } = options;
  const context = path.resolve(loader.rootContext, options.context ?? "");

  const hashes: string[] = [];
  const hashed = (
    typeof template === "function"
      ? callOption("name", template, resourcePath, resourceQuery)
      : template
  )
    .replace(/\[ext\]/gi, "wasm")
    .replace(HASH, (placeholder, type?: string, encoding?: string, length?: string) => {
      hashes.push(digest(bytes, placeholder, type, encoding, length));
      return hashes[hashes.length - 1];
    });
  // webpack cuts an asset's name at these characters when it writes the file.
  const sanitize = (file: string): string => file.replace(/[#?]/g, "_");
  const source = { resourcePath: sanitize(resourcePath), resourceQuery } as Parameters<
    typeof interpolateName
  >[0];
  const name = interpolateName(source, hashed, { context: sanitize(context), regExp });

  const file =
    typeof outputPath === "function"
      ? callOption("outputPath", outputPath, name, resourcePath, context)
      : path.posix.join(outputPath.replaceAll("\\", "/"), name);
  return { name, file, hashes };
}

/** An asset's name as a relative URL. What follows a `?` is a query already. */
export function toUrlPath(name: string): string {
  return name.replace(/^[^?#]*/, (file) => encodeURI(file));
}
