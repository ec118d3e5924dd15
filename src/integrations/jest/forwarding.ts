// Under Jest, an ES module learns its query only when it runs. So a source becomes a module that then
// imports the right form of itself, through a pointer, and hands on its exports.
import { AsyncLocalStorage } from "node:async_hooks";
import { fileURLToPath } from "node:url";
import { exportName, quote } from "../../bindings/syntax.js";
import { pointerTo } from "./query-files.js";

export function renderForwarding(names: string[]): string {
  return [
    `import $forwarding from ${quote(__filename)};`,
    "const $module = await $forwarding.importForm(import.meta.url, (pointer) => import(pointer));",
    ...names.map((name, index) => `const $${index} = $module[${quote(name)}];`),
    `export { ${names.map((name, index) => `$${index} as ${exportName(name)}`).join(", ")} };`,
  ].join("\n");
}

/** The imports that are waiting, of the test itself or of the import whose host module asks for more. */
const nested = new AsyncLocalStorage<{ last: Promise<unknown> }>();
const outermost = { last: Promise.resolve<unknown>(undefined) };

/** Runs inside the test. Imports take turns, as Jest fails if it links two at once that share a module. */
export function importForm(
  url: string,
  load: (pointer: string) => Promise<unknown>,
): Promise<unknown> {
  const pointer = pointerTo({ file: fileURLToPath(url), query: new URL(url).search });
  const queue = nested.getStore() ?? outermost;
  const turn = (): Promise<unknown> => nested.run({ last: Promise.resolve() }, load, pointer);
  return (queue.last = queue.last.then(turn, turn));
}
