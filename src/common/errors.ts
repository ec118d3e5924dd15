/** An error in the user's input. Its message says everything, so no stack is shown. */
export class UserError extends Error {}

export function messageOf(error: unknown): string {
  return (error as Error | undefined)?.message ?? String(error);
}
