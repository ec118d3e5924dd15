// Makes `text += piece` take the time of the piece.
//
//   before: text = concat(text, piece); use(text)
//   after:  text = append(text, size(text), piece); use(share(text))
//
// `append` leaves room after its result, and flags it. It extends a flagged string in place.
//
// Soundness: a flagged string is in one variable or field, and nothing else refers to it. Every read of
// that variable goes through `share`, which clears the flag, unless the value is used at once and not
// kept. The piece may itself append to the variable, so `append` gets the size from before that.
import { CONCAT, OUR_COLLECTOR, STRING, VISIT_GLOBALS } from "../asc/names.js";
import type { Code } from "../ir/code.js";
import { functionNamed, readExports } from "../ir/functions.js";
import {
  block,
  call,
  get,
  load,
  type Local,
  type Node,
  rewrite,
  tee,
  temporary,
  Type,
  unmarked,
  walk,
} from "../ir/nodes.js";
import { createPass } from "../ir/walk.js";
import { isConcat, sizeOfString } from "./concatenation.js";
import type { RawPointers } from "./raw-pointers.js";

const APPEND = `${OUR_COLLECTOR}append`;
const SHARE = `${OUR_COLLECTOR}share`;
/** The methods and operators that neither keep their operands nor return them. */
const READ_ONLY_METHODS =
  /^[#.](get:length|charCodeAt|codePointAt|charAt|at|slice|startsWith|endsWith|includes|indexOf|lastIndexOf|__eq|__ne|__not)(@varargs)?$/;

/** A local, or the name of a global or of a field's getter. */
type Variable = Local | string;

function marker(value: Node): Node {
  return { kind: "marker", type: Type.i32, children: [value] };
}

class Appends {
  private readonly variables = new Set<Variable>();
  /** The reads that need no `share`. */
  private readonly unshared = new Set<Node>();

  constructor(
    private readonly code: Code,
    private readonly hasRawPointers: boolean,
  ) {}

  run(): void {
    const { code } = this;
    const callersOf = (names: Variable[]): string[] =>
      [...code.graph.functions.values()]
        .filter(({ calls }) =>
          calls.some((each) => each.kind === "call" && names.includes(each.target)),
        )
        .map(({ name }) => name);
    const appending = callersOf(CONCAT).filter((name) => !name.startsWith(STRING));
    const assignments: [assignment: Node, variable: Variable][] = [];
    for (const name of appending) {
      walk(code.treeOf(name)?.body ?? block([]), (node) => {
        const variable = this.appendedBy(node);
        if (variable) assignments.push([node, variable]);
      });
    }
    const readers = this.findReaders(assignments.map(([, variable]) => variable));
    for (const [assignment, variable] of assignments)
      if (this.variables.has(variable)) this.append(assignment);
    if (this.variables.size === 0) return;

    const getters = [...this.variables].filter((variable) =>
      code.graph.functions.has(variable as string),
    ) as string[];
    for (const name of new Set([...appending, ...readers, ...callersOf(getters)])) {
      const tree = code.treeOf(name);
      if (tree) tree.body = this.shareReads(tree.body);
    }
    for (const name of getters) {
      const tree = code.treeOf(name);
      if (tree) tree.body = block([call(SHARE, [tree.body], Type.i32)], Type.i32);
    }
    code.updateGraph();
  }

  /** Notes the variables whose reads can all be found, and returns the functions that read those of them that are globals. */
  private findReaders(variables: Variable[]): string[] {
    const { code } = this;
    const { generator, toolchain } = code.context;
    const readers = new Map<Variable, Set<string>>();
    for (const variable of variables) {
      this.variables.add(variable);
      if (typeof variable === "string" && generator.module.getGlobal(variable))
        readers.set(variable, new Set());
    }
    if (readers.size === 0) return [];
    const pass = createPass(code.context);
    pass.visitGlobalGet = (read) =>
      readers
        .get(toolchain.as.getGlobalGetName(read) as string)
        ?.add(toolchain.as.getFunctionName(pass.currentFunction) as string);
    pass.walkFunctions();
    for (const name of readExports(code.context).values())
      if (readers.has(name)) this.variables.delete(name);
    for (const [variable, names] of readers) {
      names.delete(VISIT_GLOBALS);
      if (![...names].every((name) => code.treeOf(name))) this.variables.delete(variable);
    }
    return [...readers.values()].flatMap((names) => [...names]);
  }

  /** The field that a function gets or sets, unless it has more than one getter. */
  private fieldOf(
    node: Node,
    accessor: "getterInstance" | "setterInstance",
  ): { getter: string; offset: number } | undefined {
    const { as } = this.code.context.toolchain;
    const instance =
      node.kind === "call" ? functionNamed(this.code.context, node.target) : undefined;
    const owner = instance?.getBoundClassOrInterface();
    const name = instance?.declaration.name.text as string;
    const member = owner?.getMember(name);
    const field = member instanceof as.PropertyPrototype && member.instance;
    if (!field || !field.isField || field[accessor] !== instance || owner?.base?.getMember(name))
      return undefined;
    const getter = field.getterInstance;
    if (
      !getter ||
      getter.is(as.CommonFlags.Overridden) ||
      field.is(as.CommonFlags.DefinitelyAssigned)
    )
      return undefined;
    return { getter: getter.internalName, offset: field.memoryOffset };
  }

  /** Whether two expressions have no effects, and give the same object if one runs right after the other. */
  private areSame(first: Node, second: Node): boolean {
    const [a, b] = [unmarked(first), unmarked(second)];
    if (a.kind === "localGet" && b.kind === "localGet") return a.local === b.local;
    if (a.kind === "globalGet" && b.kind === "globalGet") return a.name === b.name;
    const isRead =
      a.kind === "call" &&
      b.kind === "call" &&
      a.target === b.target &&
      this.fieldOf(a, "getterInstance");
    return Boolean(isRead) && this.areSame(a.children[0], b.children[0]);
  }

  private variableRead(node: Node): Variable | undefined {
    if (node.kind === "localGet") return node.local;
    if (node.kind === "globalGet") return node.name;
    return node.kind === "call" ? node.target : undefined;
  }

  /** The variable, if this is `variable = variable + …`. */
  private appendedBy(node: Node): Variable | undefined {
    let first = node.children.length > 0 ? unmarked(node.children.at(-1) as Node) : node;
    if (first === node || !isConcat(first)) return undefined;
    while (isConcat(first)) first = unmarked(first.children[0]);
    const read = this.variableRead(first);
    if (node.kind === "localSet") return !node.isTee && node.local === read ? read : undefined;
    if (node.kind === "globalSet")
      return first.kind === "globalGet" && node.name === read ? read : undefined;
    // Raw pointers can copy a field without its getter.
    const field = !this.hasRawPointers && this.fieldOf(node, "setterInstance");
    return field && field.getter === read && this.areSame(node.children[0], first.children[0])
      ? read
      : undefined;
  }

  /** A read that does not go through a field's getter. */
  private withoutGetter(read: Node): Node {
    const field = this.fieldOf(read, "getterInstance");
    const bare = field ? load(unmarked(read.children[0]), field.offset) : read;
    this.unshared.add(bare);
    return bare;
  }

  private append(assignment: Node): void {
    let first = unmarked(assignment.children.at(-1) as Node);
    const { place } = first;
    const concats: Node[] = [];
    for (; isConcat(first); first = unmarked(first.children[0])) concats.unshift(first);
    // `(text + a) + b` becomes `text + (a + b)`.
    const piece = concats
      .slice(1)
      .reduce(
        (left, concat) => marker({ ...concat, children: [left, concat.children[1]] }),
        concats[0].children[1],
      );
    const text = temporary(Type.i32);
    const operands = [marker(tee(text, this.withoutGetter(first))), sizeOfString(get(text)), piece];
    const appended = { ...call(APPEND, operands, Type.i32), place };
    assignment.children[assignment.children.length - 1] =
      assignment.kind === "globalSet" ? appended : marker(appended);
  }

  private shareReads(body: Node): Node {
    const isReadOnly = (node: Node): boolean =>
      node.kind === "call" &&
      node.target.startsWith(STRING) &&
      READ_ONLY_METHODS.test(node.target.slice(STRING.length));
    const isHarmless = (node: Node): boolean =>
      !(node.kind === "localSet" && this.variables.has(node.local)) &&
      !(node.kind === "globalSet" && this.variables.has(node.name)) &&
      (!node.kind.startsWith("call") ||
        isReadOnly(node) ||
        this.fieldOf(node, "getterInstance") !== undefined) &&
      node.children.every(isHarmless);
    walk(body, (node) => {
      if (!isReadOnly(node) || !node.children.every(isHarmless)) return;
      node.children = node.children.map((operand) =>
        this.variables.has(this.variableRead(unmarked(operand)) as Variable)
          ? marker(this.withoutGetter(unmarked(operand)))
          : operand,
      );
    });
    return rewrite(body, (node) => {
      const isRead =
        node.kind !== "call" && this.variables.has(this.variableRead(node) as Variable);
      if (!isRead || this.unshared.has(node)) return undefined;
      const shared = call(SHARE, [node], Type.i32);
      // As an operand, it still has to be a local's value while it waits for the next one.
      return node.kind === "localGet" ? tee(node.local, shared) : shared;
    });
  }
}

/** Runs while the code still has its markers. */
export function appendInPlace(code: Code, rawPointers: RawPointers): void {
  if (code.graph.functions.has(APPEND)) new Appends(code, rawPointers.areUsed).run();
}
