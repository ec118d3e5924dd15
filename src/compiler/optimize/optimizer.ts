// Runs passes over a module's code, and keeps asc's shadow stack pass from what they have done.
import { UserError } from "../../common/errors.js";
import { MARKER, OUR_VISIT } from "../asc/names.js";
import type { BinaryenModule } from "../asc/types.js";
import { CallGraph } from "../ir/call-graph.js";
import { Code } from "../ir/code.js";
import { readExports } from "../ir/functions.js";
import { Type } from "../ir/nodes.js";
import { type ProgramContext, userSources } from "../program-context.js";
import { removeExportFrames, removeUnusedMarkers } from "./markers.js";
import { RawPointers } from "./raw-pointers.js";

export interface Pass {
  name: string;
  run(code: Code, rawPointers: RawPointers): void;
  /** The code is wrong without it. */
  isRequired?: boolean;
}

/** Marking is faster if it is inlined at each field and global, but each copy takes 70 bytes. */
const MAX_INLINED_VISITS = 24;

function countCollectingCalls(graph: CallGraph): Map<string, number> {
  return new Map(
    [...graph.functions.values()].map(({ name, isImport, calls }) => [
      name,
      isImport ? Infinity : calls.filter((call) => graph.canCollect(call)).length,
    ]),
  );
}

/** Prints the functions of the project's own files, and validates the module. */
function print(code: Code, pass: string): void {
  const { generator, toolchain } = code.context;
  code.write();
  const folders = [...userSources(code.context).keys()].map(
    ({ internalPath }) => `${internalPath}/`,
  );
  const binaryen = toolchain.binaryen as unknown as { wrapModule(ref: number): BinaryenModule };
  const functions = binaryen
    .wrapModule(generator.module.ref)
    .emitText()
    .split(/^(?= \(func )/m)
    .slice(1);
  const own = functions.filter((text) =>
    folders.some((folder) => text.split("\n", 1)[0].includes(folder)),
  );
  process.stderr.write(`;; After the pass "${pass}"\n${own.join("")}\n`);
  // asc's shadow stack pass has yet to remove the markers, which call a function that does not exist.
  const { module } = generator;
  module.addFunction(MARKER, Type.i32, Type.i32, null, module.local_get(0, Type.i32));
  const isValid = module.validate();
  module.removeFunction(MARKER);
  if (!isValid) throw new UserError(`The code is not valid after the pass "${pass}".`);
}

export class Optimizer {
  /** The exports that reach a recursion which asc would limit by the size of the shadow stack. */
  readonly recursingExports: string[] = [];
  readonly rawPointers: RawPointers;
  private notInlined: string[] = [];
  private collectingCalls?: Map<string, number>;

  /** Make this before any code is generated. */
  constructor(private readonly context: ProgramContext) {
    this.rawPointers = new RawPointers(context);
  }

  /** For a build without optimization. The passes read only the functions that they change, and keep the markers. */
  runQuickly(passes: Pass[]): void {
    const code = new Code(this.context);
    this.run(passes, code);
    // A function that was written has a new address in Binaryen.
    const { graph } = code;
    for (const name of code.trees.keys())
      Object.assign(graph.functions.get(name) as object, {
        ref: this.context.generator.module.getFunction(name),
        hasMarkers: true,
      });
    this.leaveToAsc(removeUnusedMarkers(this.context, graph), graph);
  }

  /** `passes` must end by laying out the frames. */
  runBeforeSlots(passes: Pass[]): void {
    const holdsOf = (block: number): number[] | undefined =>
      this.rawPointers.templateLocals.get(block);
    const code = new Code(this.context, holdsOf).readAll();
    this.noteRecursion(code.graph);
    this.run(passes, code);
    const visits = [...code.graph.functions.values()].flatMap(({ calls }) =>
      calls.filter((call) => call.kind === "call" && call.target === OUR_VISIT),
    );
    this.notInlined = [
      ...code.graph.findRecursive(),
      ...(visits.length > MAX_INLINED_VISITS ? [OUR_VISIT] : []),
    ];
    const unread = [...code.graph.functions.values()].filter(({ name }) => !code.trees.has(name));
    this.leaveToAsc(new Set(unread.map(({ ref }) => ref)), code.graph);
  }

  run(passes: Pass[], code = new Code(this.context).readAll()): void {
    const { only, prints } = this.context.job.passes ?? {};
    for (const { name, run, isRequired } of passes) {
      if (only && !only.includes(name) && !isRequired) continue;
      run(code, this.rawPointers);
      if (prints) print(code, name);
    }
    code.write();
  }

  /**
   * Keeps Binaryen from inlining recursive functions: with a small one that has no frame, its rounds of
   * inlining may never end.
   */
  limitBinaryensInlining(): void {
    const { module } = this.context.generator;
    for (const name of this.notInlined) {
      module.setPassArgument("no-inline", name);
      module.runPasses(["no-inline"]);
    }
  }

  /** Call this before the transforms' `afterCompile`. */
  noteCollectingCalls(): void {
    this.collectingCalls = countCollectingCalls(new CallGraph(this.context));
  }

  /** Whether the module has since got calls that can run the collector. */
  hasNewCollectingCalls(): boolean {
    if (!this.collectingCalls) return false;
    const now = countCollectingCalls(new CallGraph(this.context));
    return [...this.collectingCalls].some(([name, count]) => (now.get(name) ?? 0) > count);
  }

  private leaveToAsc(functions: Set<number>, graph: CallGraph): void {
    this.context.hooks.on("frame", (next, func) => void (functions.has(func) && next(func)));
    removeExportFrames(this.context, graph);
  }

  private noteRecursion(graph: CallGraph): void {
    const framed = [...graph.findRecursive()].filter((name) => graph.functions.get(name)?.hasFrame);
    const callers = graph.withCallers(framed);
    for (const [name, target] of readExports(this.context))
      if (callers.has(target)) this.recursingExports.push(name);
  }
}
