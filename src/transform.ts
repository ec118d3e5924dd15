import type { Asc } from "./compiler/asc/types.js";
import type * as nodes from "./compiler/decorators/nodes.js";
import { parseParameterDecorators } from "./compiler/decorators/parse.js";
import { printParameterDecorators } from "./compiler/decorators/print.js";
import { stripParameterDecorators } from "./compiler/decorators/strip.js";

/** For `asc --transform asc-loader/transform`: parses parameter decorators, and strips them all. */
class ParameterDecorators {
  /** Set by asc. */
  declare program: Asc.Program;
  private readonly printing: Promise<void>;

  constructor() {
    const { program } = this;
    const { parser } = program;
    parseParameterDecorators(parser);
    this.printing = import("assemblyscript").then((as) => printParameterDecorators(as.ASTBuilder));

    // asc finishes the parser after every transform's `afterInitialize`, whatever their order.
    const finish = parser.finish.bind(parser);
    parser.finish = () => {
      stripParameterDecorators(program, program.sources, true);
      finish();
    };
  }

  afterParse(): Promise<void> {
    return this.printing;
  }
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace ParameterDecorators {
  export type DecoratedParameter = nodes.DecoratedParameter;
  export type DecoratedSignature = nodes.DecoratedSignature;
}

export = ParameterDecorators;
