/** A fault in what the user gave us. Its message is the whole story, so no stack is shown. */
export class UserError extends Error {}

export function messageOf(error: unknown): string {
  return (error as Error | undefined)?.message ?? String(error);
}
