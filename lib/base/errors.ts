/** A fault that its message explains in full, so no stack trace is shown. */
export class Failure extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode: number = 1) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** A mistake on the command line. */
export class UsageError extends Failure {
  constructor(message: string) {
    super(message, 2);
  }
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return (error as Error | null | undefined)?.message ?? String(error);
}

const ADVICE: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space, or point TMPDIR and --output at another disk.',
  EDQUOT: 'The disk quota is used up. Free some space, or point TMPDIR and --output at another disk.',
  EACCES: 'Check its permissions.',
  EROFS: 'Choose a place that can be written.',
  ENOENT: 'Check the path.',
  ENOTDIR: 'Part of that path is a file, not a folder.',
};

/** Words any error for the user. Only a fault in the code gets a stack trace. */
export function describeError(error: unknown): string {
  if (error instanceof Failure) return error.message;
  const { syscall, stack } = (error ?? {}) as NodeJS.ErrnoException;
  if (syscall === undefined) return stack ?? String(error);
  return `${messageOf(error)}. ${ADVICE[codeOf(error) ?? ''] ?? ''}`.trim();
}
