import { carrierOf, encodeVariables, isReadAtStart, type UserVariable } from '../protocol/user-variables.ts';

/** Keeps the values that the user did not type out of what `explain` prints. */
export interface PastedVariables {
  /** What to plan with. Each value that is withheld has a stand-in. */
  standIns: UserVariable[];
  /** Lines to put before the commands, as comments. */
  comments: string[];
  /** Replaces each stand-in with a reference to the environment in which the commands are pasted. */
  withReferences(commands: string): string;
}

export function pastedVariables(variables: readonly UserVariable[], language: 'shell' | 'sql'): PastedVariables {
  const standIns = variables.map((each) => (each.isTyped ? each : { ...each, value: 'withheld' }));
  const withheld = standIns.filter(({ isTyped }) => !isTyped);
  // This has no quote, brace or semicolon, which Hive's client would look for even in a comment.
  const hexOf = (name: string): string => `x$(printenv ${name} | od -An -vtx1 | tr -dc 0-9a-f)`;
  const referenceTo = (name: string): string => {
    if (language === 'sql') return `\${env:${isReadAtStart(name) ? name : carrierOf(name)}}`;
    return isReadAtStart(name) ? `"$${name}"` : hexOf(name);
  };
  return {
    standIns,
    comments: withheld.map(({ name }) =>
      language === 'sql' && !isReadAtStart(name)
        ? `${name} is not shown. Where the client starts, first run: export ${carrierOf(name)}=${hexOf(name)}`
        : `${name} is not shown. It must be exported where this runs.`,
    ),
    withReferences: (commands) =>
      withheld.reduce((text, variable) => {
        const [[name, value]] = Object.entries(encodeVariables([variable]));
        return text.replaceAll(`${name}=${value}`, () => `${name}=${referenceTo(variable.name)}`);
      }, commands),
  };
}
