import { Failure } from '../base/errors.ts';

/** A variable that `--env` gives to tasks. */
export interface UserVariable {
  name: string;
  value: string;
  /** The user wrote the value out. Any other came from their environment, and may be a secret. */
  isTyped: boolean;
}

// No option's variable has two underscores at this place.
const PREFIX = 'MRPIPE_ENV__';

// A task's terminal, and what Node and the library look up for themselves.
const NOT_THE_JOBS =
  /^(mrpipe_|mapreduce_|LC_|(COLOR)?TERM($|_)|(FORCE|NO)_COLOR$|TMUX$|NODE_V8_COVERAGE$|WATCH_REPORT_DEPENDENCIES$)/i;

/** Node or the system reads these before a script's first line, so they must travel as they are. */
export function isReadAtStart(name: string): boolean {
  return /^(NODE_(OPTIONS|PATH|EXTRA_CA_CERTS|DEBUG|ICU_DATA|NO_WARNINGS)|LANG|(LC|LD|DYLD|UV|OPENSSL|SSL_CERT|MALLOC)_.*)$/.test(
    name,
  );
}

/**
 * The variable in which a user's own travels. Hadoop cuts a value at a space, and it, Spark and Hive all expand `${…}`,
 * so the value goes as `x` and the hex digits of what `printenv` prints. Any shell can make those.
 */
export function carrierOf(name: string): string {
  return PREFIX + name;
}

export function isCarrier(name: string): boolean {
  return name.startsWith(PREFIX);
}

/** Whether one of a step's variables came from `--env`. */
export function isUsersVariable(name: string): boolean {
  return isCarrier(name) || isReadAtStart(name);
}

/** The variables for a step. */
export function encodeVariables(variables: readonly UserVariable[]): Record<string, string> {
  return Object.fromEntries(
    variables.map(({ name, value }) =>
      isReadAtStart(name) ? [name, value] : [carrierOf(name), `x${Buffer.from(`${value}\n`).toString('hex')}`],
    ),
  );
}

/** Replaces each carrier in a task's environment with the variable that it carries. */
export function decodeVariables(env: NodeJS.ProcessEnv): void {
  for (const carrier of Object.keys(env).filter(isCarrier)) {
    const name = carrier.slice(PREFIX.length);
    const digits = /^x((?:[0-9a-f]{2})*)0a$/.exec(env[carrier] ?? '')?.[1];
    if (digits === undefined)
      throw new Failure(`the variable ${name} was not set where this command was pasted. Export it, and try again.`);
    env[name] = Buffer.from(digits, 'hex').toString();
    Reflect.deleteProperty(env, carrier);
  }
}

/** A cluster's client may quote a task's whole command in its report of a failure. */
export function withoutCarriedValues(text: string): string {
  return text.replace(new RegExp(`(${PREFIX}\\w+=)x[0-9a-f]+`, 'g'), '$1...');
}

/** Whether it is the job's code, and not Node or the library, that would read a variable of this name. */
export function mayBeTheJobs(name: string): boolean {
  return /^\w+$/.test(name) && !NOT_THE_JOBS.test(name);
}

/** A task raises this as a doubt for each variable that it lacked. Only the launcher knows whether it holds. */
export function notPassedWarning(name: string): string {
  return `the job reads the variable ${name}, which is set here and not in its tasks. Add --env ${name} to pass it on.`;
}

/** The variable that a warning is about, if it is one of those. */
export function variableWarnedOf(warning: string): string | undefined {
  const name = /--env (\w+)/.exec(warning)?.[1];
  return name !== undefined && warning === notPassedWarning(name) ? name : undefined;
}
