import type { Asc } from "../asc/types.js";
import { DECORATORS_NOT_VALID, IDENTIFIER_EXPECTED, spanOf } from "./nodes.js";

interface Run {
  decorators: Asc.DecoratorNode[];
  /** Where the token after the last decorator starts. */
  next: number;
  /** Whether it follows `(` or `,`, as the decorators of a parameter do. */
  opensItem: boolean;
  /** Whether the decorators are hidden from asc's parser. Those of a declaration are not. */
  hidden: boolean;
  claimed: boolean;
}

/** Where the next token starts. At the end of a file, asc leaves the position of the last one. */
export function nextPosition(tokenizer: Asc.Tokenizer): number {
  tokenizer.peek();
  const position = Math.max(tokenizer.nextTokenPos, tokenizer.pos);
  // What follows may read the token by other rules.
  tokenizer.clearNextToken();
  return position;
}

/** What can follow a misplaced decorator in a parameter list, but never one on a declaration. */
const ENDS_PARAMETER = /[:),=?]/;

/**
 * Finds the runs of consecutive decorators in one file. asc backtracks, so each run is parsed once
 * and stored by its position. Tokens are recognized by their first character, which works in every
 * version of asc.
 */
export class DecoratorScanner {
  private readonly byStart = new Map<number, Run>();
  private readonly byNext = new Map<number, Run>();
  private unchecked: Run[] = [];
  private depth = 0;

  constructor(
    private readonly parser: Asc.Parser,
    private readonly tokenizer: Asc.Tokenizer,
  ) {}

  /**
   * Called when the tokenizer has read an `@` after the token at `previous`. Returns the position
   * to continue from, if the decorators are to be skipped.
   */
  skipTo(previous: number): number | undefined {
    const { source, tokenPos: start } = this.tokenizer;
    const opensItem = "(,".includes(source.text[previous]);
    // Inside a run, `scan` handles the next `@`.
    if (this.depth > 0 && !opensItem) return undefined;
    const run = this.byStart.get(start) ?? this.scan(opensItem);
    return run.hidden ? run.next : undefined;
  }

  /**
   * Returns the decorators before the parameter that starts at `position`, and marks them as used.
   */
  claim(position: number): Asc.DecoratorNode[] | null {
    const run = this.byNext.get(position);
    if (!run?.opensItem) return null;
    run.claimed = true;
    return run.decorators;
  }

  /** Reports the hidden runs, up to where the parser stands, that no parameter has claimed. */
  reportUnclaimed(): void {
    const { pos } = this.tokenizer;
    for (const { next, claimed, decorators } of this.unchecked) {
      if (next <= pos && !claimed) this.parser.error(DECORATORS_NOT_VALID, spanOf(decorators));
    }
    this.unchecked = this.unchecked.filter(({ next }) => next > pos);
  }

  private peekCharacter(): string {
    return this.tokenizer.source.text.charAt(nextPosition(this.tokenizer));
  }

  private scan(opensItem: boolean): Run {
    const { parser, tokenizer } = this;
    const { pos, token, tokenPos } = tokenizer;
    const decorators: Asc.DecoratorNode[] = [];
    this.depth++;
    tokenizer.clearNextToken();
    for (;;) {
      const decorator = parser.parseDecorator(tokenizer);
      if (decorator) decorators.push(decorator);
      // After `@1` or `@(x)`, which asc has reported, go on with the parameter.
      else if (opensItem && /[\d("'`]/.test(this.peekCharacter()))
        parser.parseExpressionStart(tokenizer);
      if (this.peekCharacter() !== "@") break;
      tokenizer.next();
    }
    const following = this.peekCharacter();
    const nameless = opensItem && /[),]/.test(following);
    const hidden = opensItem || ENDS_PARAMETER.test(following);
    const run = { decorators, next: nextPosition(tokenizer), opensItem, hidden, claimed: false };
    if (nameless) {
      if (decorators.length > 0)
        parser.error(IDENTIFIER_EXPECTED, tokenizer.range(run.next, run.next + 1));
      if (following === ",") run.next++;
    } else if (hidden && decorators.length > 0) {
      this.byNext.set(run.next, run);
      this.unchecked.push(run);
    }
    this.depth--;
    this.byStart.set(tokenPos, run);
    Object.assign(tokenizer, { pos, token, tokenPos });
    tokenizer.clearNextToken();
    return run;
  }
}
