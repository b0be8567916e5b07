import { Failure } from '../lib/base/errors.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Lets `work` clean up after Ctrl-C or a kill, then dies of that signal, as shells expect. A second one ends it at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  let receivedAt = 0;
  const stopListening = (): void => SIGNALS.forEach((name) => process.off(name, onSignal));
  const onSignal = (name: NodeJS.Signals): void => {
    if (received === undefined) {
      [received, receivedAt] = [name, Date.now()];
      controller.abort(new Failure(`stopped by ${name}.`));
    } else if (Date.now() - receivedAt > 500) {
      // One that comes sooner is the same Ctrl-C, passed on by npm.
      stopListening();
      process.kill(process.pid, name);
    }
  };
  SIGNALS.forEach((name) => process.on(name, onSignal));
  try {
    return await work(controller.signal);
  } finally {
    stopListening();
    if (received) {
      process.stderr.write(`mrpipe: stopped by ${received}.\n`);
      process.kill(process.pid, received);
    }
  }
}
