import { createHook } from 'node:async_hooks';
import { inheritedVariables } from '../../process/environment.ts';
import { mayBeTheJobs } from '../../protocol/user-variables.ts';

// Every engine gives a task these of its own.
const SET_FOR_TASKS = ['PWD', 'TMPDIR'];

/** The variables that a job's code sees while it runs in the launcher, and which of them it reads. */
export class JobEnvironment {
  private readonly own = new Set(Object.keys(process.env));
  private readonly inherited = [...Object.keys(inheritedVariables()), ...SET_FOR_TASKS];
  private readonly view: NodeJS.ProcessEnv;
  private readonly read = new Set<string>();
  private readonly copied = new Set<string>();

  /** `typed` are set on top of the launcher's own. */
  constructor(typed: Readonly<Record<string, string>>) {
    // Whatever lists the names and then reads each in turn, as a spread or a spawn does, makes a copy.
    let listed: (string | symbol)[] = [];
    const note = (name: string | symbol): void => {
      const isCopy = name === listed[0];
      if (isCopy) listed.shift();
      if (typeof name === 'string') (isCopy ? this.copied : this.read).add(name);
    };
    const values: NodeJS.ProcessEnv = { ...process.env, ...typed };
    this.view = new Proxy(values, {
      get(target, name) {
        note(name);
        return Reflect.get(target, name) as unknown;
      },
      has(target, name) {
        note(name);
        return name in target;
      },
      set: (target, name, value) => {
        // The same code will set it in each task.
        if (typeof name === 'string' && !this.read.has(name)) this.own.delete(name);
        return Reflect.set(target, name, String(value));
      },
      ownKeys: (target) => [...(listed = Reflect.ownKeys(target))],
    });
  }

  /** Runs code of the job's. */
  within<T>(action: () => T): T {
    const { env } = process;
    process.env = this.view;
    try {
      return action();
    } finally {
      process.env = env;
    }
  }

  /** The launcher's variables that the job has read, and that tasks get only if they are passed. */
  notInherited(code: string): string[] {
    // What is read of a copy cannot be seen, so there a name counts if the code has it.
    const words = new Set(this.copied.size > 0 ? code.match(/\w{2,}/g) : []);
    const names = new Set([...this.read, ...[...this.copied].filter((name) => words.has(name))]);
    return [...names].filter((name) => this.own.has(name) && mayBeTheJobs(name) && !this.inherited.includes(name));
  }
}

/** Runs code of the job's so that no timer, connection or child that it opens keeps this process from ending. */
export function withoutHolding<T>(action: () => T): T {
  const opened: { unref?(): void }[] = [];
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (['Timeout', 'TCPWRAP', 'TCPSERVERWRAP', 'PIPEWRAP', 'UDPWRAP', 'PROCESSWRAP'].includes(type))
        opened.push(resource);
    },
  }).enable();
  try {
    return action();
  } finally {
    hook.disable();
    for (const resource of opened) resource.unref?.();
  }
}
