// Clients cut a script at `;` and expand `${…}` before any parser sees a quote, so quoted text must hold neither.
import { Failure } from '../../base/errors.ts';

const hex = (char: string, digits: number): string => char.charCodeAt(0).toString(16).padStart(digits, '0');

/** A string literal of any text, in ASCII, for both dialects. */
export function literal(text: string): string {
  return `'${text.replace(/[^ -~]|[\\';$]/g, (char) => (char === '\\' ? '\\\\' : `\\u${hex(char, 4)}`))}'`;
}

/** A literal for the places where Hive takes off the quotes and reads no escape. `what` names it in a refusal. */
export function verbatim(text: string, what: string): string {
  const culprit = /[\p{Cc}\\;]|\$\{/u.exec(text)?.[0] ?? (text.includes("'") && text.includes('"') ? "'" : undefined);
  if (culprit !== undefined) throw cannotHold(what, culprit);
  return text.includes("'") ? `"${text}"` : `'${text}'`;
}

export function cannotHold(what: string, culprit: string): Failure {
  return new Failure(`Hive has no way to write the ${JSON.stringify(culprit)} in ${what}. Choose a plainer one.`);
}

/** A Hadoop glob that matches this text alone, and holds nothing that a client or a quoted string would act on. */
export function exactGlob(text: string): string {
  return text.replace(/[\p{Cc}"$'*,;?[\\\]{}]/gu, (char) => `[\\x${hex(char, 2)}]`);
}
