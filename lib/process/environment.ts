// What a YARN container has from its machine. The rest of the submitter's environment never reaches a cluster.
const INHERITED = ['PATH', 'HOME', 'USER', 'LOGNAME', 'LANG', 'TZ'];

/** The variables of this process that a task gets. */
export function inheritedVariables(): Record<string, string> {
  return Object.fromEntries(INHERITED.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])));
}
