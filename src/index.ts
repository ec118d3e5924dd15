import type { Boundary } from "./protocol/boundary.js";
import { renderDeclaration } from "./bindings/declaration.js";
import { renderModule, renderTranslation } from "./bindings/render.js";
import { createCompileJob } from "./build/compile-job.js";
import type { Context } from "./hosts/webpack/context.js";
import { writeDeclaration } from "./build/declaration-file.js";
import { deliver } from "./hosts/webpack/deliver.js";
import { expectJavaScript, expectsBinary } from "./hosts/webpack/module-type.js";
import { readOptions } from "./hosts/webpack/read-options.js";
import { settle } from "./hosts/webpack/report.js";
import { hostModuleRequest, runtimeRequest, translationRequest } from "./hosts/webpack/requests.js";
import { runJob } from "./build/run-job.js";
import { chooseForm } from "./options/form.js";
import { parseQuery } from "./options/query.js";
import { loaderSchema } from "./options/schema.js";
import type { LoaderOptions } from "./options/types.js";

async function load(loader: Context, content: Buffer): Promise<string | Buffer> {
  const options: LoaderOptions = readOptions(loader, loaderSchema);
  const query = parseQuery(loader.resourceQuery);
  const forWebpack = expectsBinary(loader);
  const form = chooseForm(options, query, forWebpack);

  const wanted = { describe: !form.raw, forWebpack, keep: query.keep, quiet: query.translation };
  const job = await createCompileJob(loader, content, options, wanted);
  const compiled = await runJob(loader, job, options, query.translation);
  if (form.raw) return Buffer.from(compiled.binary);

  expectJavaScript(loader);
  const locateRuntime = (file: string): string => runtimeRequest(loader, file);
  if (query.translation) {
    const { code } = await runJob(loader, { kind: "translate", binary: compiled.binary }, options);
    return renderTranslation(code, locateRuntime);
  }

  if (options.declaration) {
    // There is one file for all imports of the source, so it follows the rule and not the query.
    const whole = job.keep
      ? await runJob(loader, { ...job, keep: undefined }, options, true)
      : compiled;
    const ruleForm = chooseForm(options, parseQuery(""), false);
    await writeDeclaration(loader, renderDeclaration(whole.boundary as Boundary, ruleForm));
  }

  return renderModule(compiled.boundary as Boundary, {
    ...deliver(loader, compiled, options, form.sync),
    named: form.named,
    fallback: form.fallback ? translationRequest(loader) : undefined,
    locateRuntime,
    locateHostModule: (request, file) => hostModuleRequest(loader, request, file),
  });
}

/** The webpack loader for AssemblyScript source. */
function ascLoader(this: Context, content: Buffer): void {
  settle(this, () => load(this, content));
}

// The source comes as bytes, so that we can tell its encoding.
Object.assign(ascLoader, { raw: true });

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace ascLoader {
  export type Options = LoaderOptions;
}

export = ascLoader;
