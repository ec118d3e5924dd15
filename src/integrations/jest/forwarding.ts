// Under Jest, an ES module sees its query only when it runs. So a source becomes a module that
// imports the query file for that query, and re-exports the result.
import { AsyncLocalStorage } from "node:async_hooks";
import { fileURLToPath } from "node:url";
import { exportName, quote } from "../../bindings/syntax.js";
import { queryFileFor } from "./query-files.js";

export function renderForwarding(names: string[]): string {
  return [
    `import $forwarding from ${quote(__filename)};`,
    "const $module = await $forwarding.importWithQuery(import.meta.url, (file) => import(file));",
    ...names.map((name, index) => `const $${index} = $module[${quote(name)}];`),
    `export { ${names.map((name, index) => `$${index} as ${exportName(name)}`).join(", ")} };`,
  ].join("\n");
}

/**
 * The queue of imports. An import made by a module that is itself being imported has its own queue.
 */
const nested = new AsyncLocalStorage<{ last: Promise<unknown> }>();
const outermost = { last: Promise.resolve<unknown>(undefined) };

/**
 * Runs inside the test. Imports are queued, because Jest fails if it links two modules at once that
 * share a dependency.
 */
export function importWithQuery(
  url: string,
  load: (queryFile: string) => Promise<unknown>,
): Promise<unknown> {
  const queryFile = queryFileFor({ file: fileURLToPath(url), query: new URL(url).search });
  const queue = nested.getStore() ?? outermost;
  const turn = (): Promise<unknown> => nested.run({ last: Promise.resolve() }, load, queryFile);
  return (queue.last = queue.last.then(turn, turn));
}
