import { Failure } from '../base/errors.ts';
import { quoteWord } from '../base/shell.ts';

export type Flag = [flag: string, value: string];

/** A refusal that ends with the flags that settle it, as a shell would take them. */
export function refusal(message: string, flags: readonly Flag[]): Failure {
  return new Failure(`${message} ${flags.map(([flag, value]) => `${flag} ${quoteWord(value)}`).join(' ')}`);
}
