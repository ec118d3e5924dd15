// Finds out which functions `@js.promise` applies to, and reports it where it can have no effect.
import { isPublic } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";
import { PROMISE_PLACES } from "../decorators/js-decorators.js";
import type { ProgramContext } from "../program-context.js";

function reportAt(
  { program, toolchain }: ProgramContext,
  decorator: Asc.DecoratorNode,
  message: string,
): void {
  program.error(toolchain.as.DiagnosticCode.User_defined_0, decorator.range, message);
}

export class PromiseMarks {
  /** The decorators that an export or an import has used. */
  private readonly used = new Set<Asc.DecoratorNode>();

  constructor(private readonly context: ProgramContext) {}

  /** Whether a function is marked. A method is also marked if it overrides one that is. */
  has(instance: Asc.Function): boolean {
    const { jsDecorators } = this.context;
    if (jsDecorators.promise.size === 0) return false;
    const chain = [instance.declaration, ...this.overriddenBy(instance)];
    const decorators = chain.flatMap((declaration) => jsDecorators.promise.get(declaration) ?? []);
    for (const decorator of decorators) this.used.add(decorator);
    if (decorators.length > 0 && !jsDecorators.promise.has(chain[chain.length - 1]))
      reportAt(
        this.context,
        decorators[0],
        `'${instance.prototype.name}' overrides a method that does not return a promise. Mark the method in the base class with @js.promise.`,
      );
    return decorators.length > 0;
  }

  /** Call this once all exports are described. */
  reportUnexported(): void {
    const { program, toolchain, jsDecorators, job } = this.context;
    const { CommonFlags, ClassPrototype } = toolchain.as;
    for (const [declaration, decorator] of jsDecorators.promise) {
      if (this.used.has(decorator) || declaration.is(CommonFlags.Ambient)) continue;
      const element = program.elementsByDeclaration.get(declaration);
      const isMethod = element?.parent instanceof ClassPrototype;
      const owner = (isMethod ? element.parent : element) as Asc.DeclaredElement | undefined;
      // What its own file exports may be imported from JavaScript elsewhere. With `?dce`, this
      // compile does not describe every class that inherits a method.
      const isExported =
        owner?.is(CommonFlags.Export) ||
        [...(owner?.file.exports?.values() ?? [])].includes(owner as Asc.DeclaredElement);
      if (!isExported && !(isMethod && job.keep))
        reportAt(
          this.context,
          decorator,
          `@js.promise goes on ${PROMISE_PLACES}. A function in between needs no decorator.`,
        );
    }
  }

  /** The declarations of the public methods that a method overrides, the nearest first. */
  private overriddenBy(instance: Asc.Function): Asc.DeclarationStatement[] {
    const { CommonFlags } = this.context.toolchain.as;
    const found = new Set<Asc.DeclarationStatement>();
    const owner = instance.is(CommonFlags.Instance) ? instance.getBoundClassOrInterface() : null;
    for (let base = owner?.base; base; base = base.base) {
      const member = base.getMember(instance.prototype.name);
      if (member && isPublic(this.context.toolchain, member)) found.add(member.declaration);
    }
    return [...found];
  }
}

/** The bare binary has no glue that could wait. */
export function refuseInBareBinary(context: ProgramContext): void {
  const [decorator] = context.jsDecorators.promise.values();
  if (decorator)
    reportAt(
      context,
      decorator,
      '@js.promise needs the loader\'s JavaScript, so it cannot be used with "raw", or where the bundler links the binary itself.',
    );
}
