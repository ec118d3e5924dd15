import path from "node:path";
import { exportNames, renderModule, renderTranslation } from "../bindings/js/render.js";
import { chooseForm } from "../options/module-shape.js";
import { parseQuery, queryForPart } from "../options/query.js";
import type { LoaderOptions } from "../options/types.js";
import { createCompileJob } from "./compile-job.js";
import { declarationOf, keepDeclaration } from "./declaration-file.js";
import { withEmbeddedMap } from "./delivery.js";
import type { Destination, Host } from "./build-context.js";
import { withoutWarnings } from "./report.js";
import { runJob } from "./run-job.js";
import { targetOf } from "./runtime-files.js";

/** A source's module: its JavaScript, or the bare binary. Options, compile, deliver, render. */
export async function buildModule(
  given: Host,
  destination: Destination,
  content: Buffer,
  options: LoaderOptions,
): Promise<string | Buffer> {
  const query = parseQuery(given.query);
  const form = chooseForm(options, query, destination.linksBinary);
  // The module that imports a part of itself has reported the same compile.
  const host = query.part ? withoutWarnings(given) : given;
  const job = { ...(await createCompileJob(host, content, options)), keep: query.keep };

  if (form.raw) {
    // A host that links the binary has no `env` module to give it.
    const use = [...(destination.linksBinary ? ["abort="] : []), ...(job.options.use ?? [])];
    const bare = { ...job, kind: "bare", options: { ...job.options, use } } as const;
    return Buffer.from((await runJob(host, bare, options)).binary);
  }

  job.sourceMap = destination.wantsSourceMap(options.sourceMap);
  const compiled = await runJob(host, job, options);
  const translate = async (): Promise<string> =>
    (await runJob(host, { kind: "translate", binary: compiled.binary }, options)).code;
  if (query.part === "binary") return Buffer.from(withEmbeddedMap(compiled, false));
  if (query.part === "translation")
    return renderTranslation(await translate(), targetOf(destination));

  if (options.declaration) {
    // There is one file for all imports of the source, so it follows the rule and not the query.
    const whole = job.keep
      ? await runJob(withoutWarnings(host), { ...job, keep: undefined }, options)
      : compiled;
    await keepDeclaration(host, declarationOf(whole.boundary, options), options);
  }

  const sync = form.sync || (form.named && destination.syntax === "commonjs");
  const request = destination.requestForSelf?.(queryForPart(host.query, "translation"));
  const fallback =
    !form.fallback || sync ? undefined : request ? { request } : { code: await translate() };
  return renderModule(compiled.boundary, {
    ...destination.deliver(compiled, options, sync),
    ...targetOf(destination),
    named: form.named,
    fallback,
    // An `@external` names a path from the file that declares it, or a package.
    locateHostModule: (request, file) =>
      file !== undefined && /^\.\.?\//.test(request)
        ? destination.requestFor(path.resolve(host.root, path.dirname(file), request))
        : request,
  });
}

/** The text of a source's declaration, with no module. */
export async function buildDeclaration(
  host: Host,
  content: Buffer,
  options: LoaderOptions,
): Promise<string> {
  const { boundary } = await runJob(host, await createCompileJob(host, content, options), options);
  return declarationOf(boundary, options);
}

/** Every name that a source's module can export, for a host that must list them before it knows the query. */
export async function exportsUnderAnyQuery(
  host: Host,
  content: Buffer,
  options: LoaderOptions,
): Promise<string[]> {
  const { boundary } = await runJob(host, await createCompileJob(host, content, options), options);
  return exportNames(boundary);
}
