// asc is an ES module that is loaded at run time, from the user's project. Its types come from here.
import type * as Asc from "assemblyscript" with { "resolution-mode": "import" };
import type * as Cli from "assemblyscript/asc" with { "resolution-mode": "import" };
import type BinaryenApi from "assemblyscript/binaryen" with { "resolution-mode": "import" };

export type { Asc };
export type AscCli = typeof Cli;
export type Binaryen = typeof BinaryenApi;
export type BinaryenModule = BinaryenApi.Module;

type ConstEnum =
  | "CommonFlags"
  | "DecoratorFlags"
  | "DecoratorKind"
  | "ParameterKind"
  | "NodeKind"
  | "ArrowKind"
  | "SourceKind"
  | "RuntimeFeatures"
  | "BinaryOp"
  | "UnaryOp"
  | "ExpressionId"
  | "ExpressionRunnerFlags"
  | "SideEffects"
  | "Token"
  | "ReportMode"
  | "DiagnosticCategory"
  | "DiagnosticCode";

/** The types call these enums `const`. They are read from the module, as their values can change. */
export type AscModule = Omit<typeof Asc, ConstEnum> & {
  [Name in ConstEnum]: Record<keyof (typeof Asc)[Name], number>;
};
