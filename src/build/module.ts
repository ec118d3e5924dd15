import path from "node:path";
import { renderModule, renderTranslation } from "../bindings/render.js";
import { chooseForm } from "../options/form.js";
import { FALLBACK_FLAG, parseQuery } from "../options/query.js";
import type { LoaderOptions } from "../options/types.js";
import { createCompileJob } from "./compile-job.js";
import { declarationOf, keepDeclaration } from "./declaration-file.js";
import type { Destination, Host } from "./host.js";
import { withoutWarnings } from "./report.js";
import { runJob } from "./run-job.js";
import { runtimeLocator } from "./runtime-files.js";

/** A source's module: its JavaScript, or the bare binary. Options, compile, deliver, render. */
export async function buildModule(
  given: Host,
  destination: Destination,
  content: Buffer,
  options: LoaderOptions,
): Promise<string | Buffer> {
  const query = parseQuery(given.query);
  const form = chooseForm(options, query, destination.linksBinary);
  // The module that imports a translation has reported the same compile.
  const host = query.translation ? withoutWarnings(given) : given;
  const job = { ...(await createCompileJob(host, content, options)), keep: query.keep };

  if (form.raw) {
    // A host that links the binary has no `env` module to give it.
    const use = [...(destination.linksBinary ? ["abort="] : []), ...(job.options.use ?? [])];
    const bare = { ...job, kind: "bare", options: { ...job.options, use } } as const;
    return Buffer.from((await runJob(host, bare, options)).binary);
  }

  job.sourceMap = destination.wantsSourceMap(options.sourceMap);
  const compiled = await runJob(host, job, options);
  const locateRuntime = runtimeLocator(destination);
  if (query.translation) {
    const { code } = await runJob(host, { kind: "translate", binary: compiled.binary }, options);
    return renderTranslation(code, locateRuntime);
  }

  if (options.declaration) {
    // There is one file for all imports of the source, so it follows the rule and not the query.
    const whole = job.keep
      ? await runJob(withoutWarnings(host), { ...job, keep: undefined }, options)
      : compiled;
    await keepDeclaration(host, declarationOf(whole.boundary, options), options);
  }

  const translationQuery = `${host.query ? `${host.query}&` : "?"}${FALLBACK_FLAG}`;
  return renderModule(compiled.boundary, {
    ...destination.deliver(compiled, options, form.sync),
    named: form.named,
    fallback: form.fallback ? destination.requestForSelf(translationQuery) : undefined,
    locateRuntime,
    // An `@external` names a path from the file that declares it, or a package.
    locateHostModule: (request, file) =>
      file !== undefined && /^\.\.?\//.test(request)
        ? destination.requestFor(path.resolve(host.root, path.dirname(file), request))
        : request,
  });
}
