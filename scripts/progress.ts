import { withVisibleControls } from '../lib/base/text.ts';
import type { Progress } from '../lib/engines/engine.ts';

const QUIET_START_MS = 700;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;

/** Every message goes through this, as any may quote a file's bytes or a script's log. */
export function say(message: string): void {
  process.stderr.write(`${withVisibleControls(message, '\n\t')}\n`);
}

/** Draws a bar on stderr if that is a terminal and the run lasts. Call `clear` before printing anything else. */
export function terminalProgress(): Progress & { clear(): void } {
  const { stderr } = process;
  const started = Date.now();
  let drawnAt = 0;
  const clear = (): void => {
    if (drawnAt > 0) stderr.write('\r\x1b[K');
    drawnAt = 0;
  };
  return {
    clear,
    say(message) {
      clear();
      say(message);
    },
    update(label, fraction) {
      const now = Date.now();
      if (!stderr.isTTY || process.env.TERM === 'dumb') return;
      if (now - started < QUIET_START_MS || now - drawnAt < REDRAW_MS) return;
      drawnAt = now;
      const done = Math.min(1, Math.max(0, fraction || 0));
      const bar = '█'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
      const line = `${bar} ${String(Math.floor(done * 100)).padStart(3)}% ${Math.round((now - started) / 1000)}s ${label}`;
      stderr.write(`\r${line.replace(/\p{Cc}/gu, ' ').slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
    },
  };
}
