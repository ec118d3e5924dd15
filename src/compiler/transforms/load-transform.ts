import path from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, UserError } from "../../common/errors.js";
import type { CompileJob } from "../../protocol/job.js";

const HOOKS = ["afterParse", "afterInitialize", "afterCompile"] as const;

export type TransformHooks = Partial<Record<(typeof HOOKS)[number], (value: unknown) => unknown>>;
type TransformClass = new () => TransformHooks;

function transformError(name: string, when: string, error: unknown, root: string): UserError {
  // Show only the first frame. The others are inside asc and the loader.
  const frame = /^\s+at .*?\(?((?:file:\/\/|\/|\w:\\)[^()]*:\d+:\d+)\)?$/m.exec(
    (error as Error)?.stack ?? "",
  );
  const place = frame?.[1].replace(`${pathToFileURL(root).href}/`, "").replace(root + path.sep, "");
  const suffix = place && when !== "to load" ? ` (${place})` : "";
  return new UserError(`The transform "${name}" failed ${when}${suffix}: ${messageOf(error)}`);
}

/**
 * Loads a user's transform, wrapped in a class that adds the transform's name to its errors.
 * `provided` overrides properties that asc sets on a transform. `onCreated` gets the
 * transform itself.
 */
export async function loadTransform(
  { name, file }: CompileJob["transforms"][number],
  root: string,
  provided: object,
  onCreated: (transform: TransformHooks) => void,
): Promise<TransformClass> {
  let exported: unknown;
  try {
    exported = await import(pathToFileURL(path.resolve(root, file)).href);
  } catch (error) {
    throw transformError(name, "to load", error, root);
  }
  // Twice, for an ES module that was compiled to CommonJS.
  for (let depth = 0; depth < 2; depth++)
    exported = (exported as { default?: unknown }).default ?? exported;
  if (typeof exported !== "function" && !HOOKS.some((hook) => (exported as TransformHooks)[hook])) {
    throw new UserError(
      `The transform "${name}" must export a class, or an object with hooks, as its default.`,
    );
  }

  return class Named implements TransformHooks {
    afterParse: TransformHooks["afterParse"];

    constructor() {
      let inner = exported as TransformHooks;
      try {
        if (typeof exported === "function") {
          // asc has put `program` and the rest on our prototype, as it would on theirs.
          Object.assign(exported.prototype as object, Named.prototype, provided);
          inner = new (exported as TransformClass)();
        }
      } catch (error) {
        throw transformError(name, "in its constructor", error, root);
      }
      onCreated(inner);
      for (const hook of HOOKS) {
        (this as TransformHooks)[hook] = async (value) => {
          try {
            await inner[hook]?.(value);
          } catch (error) {
            throw transformError(name, `in ${hook}`, error, root);
          }
        };
      }
    }
  };
}
