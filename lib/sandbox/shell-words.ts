// A rough reading of shell scripts, which runs nothing. It may find more than a shell would, which does no harm.
import { homedir } from 'node:os';

/** Stands for text that only running the script would tell. */
export const UNKNOWN = '\0';

const SUBSTITUTION = /\$\(([^()]*)\)|`([^`]*)`/;
const VARIABLE = /\$(?:\{(\w+)(?::?([-=])([^{}]*))?\}|\{[^{}]*\}|(\w+))/;
const MOST_VALUES = 16;

/** The words of each simple command of a script, without their quotes. Those of a substitution come before its line's. */
export function commandsIn(script: string): string[][] {
  const lines = script.replace(/\\\n/g, ' ').split('\n');
  return lines
    .filter((line) => !/^\s*#/.test(line))
    .flatMap((line) => {
      const inner: string[] = [];
      let outer = line.replace(/["']/g, '');
      for (let found; (found = SUBSTITUTION.exec(outer));) {
        inner.push(found[1] ?? found[2]);
        outer = outer.replace(SUBSTITUTION, UNKNOWN);
      }
      return [...inner, outer].flatMap((text) => text.split(/[;|&()]+/));
    })
    .map((command) => command.split(/[\s<>]+/).filter(Boolean));
}

/** Every value that each variable may have, since which branch a script takes is not known. */
export class Variables {
  private readonly values = new Map<string, string[]>();

  constructor(env: NodeJS.ProcessEnv) {
    for (const [name, value] of Object.entries(env)) if (value) this.values.set(name, [value]);
  }

  assign(name: string, values: string[]): void {
    this.values.set(name, [...new Set([...values, ...(this.values.get(name) ?? [])])].slice(0, MOST_VALUES));
  }

  /** What a word may stand for. */
  expand(word: string): string[] {
    const found = VARIABLE.exec(word);
    if (!found) return [word.replace(/^~(?=\/)/, homedir())];
    const [whole, braced, operator, fallback, bare] = found;
    const name = braced ?? bare;
    const values = this.values.get(name) ?? (operator ? this.expand(fallback) : [UNKNOWN]);
    if (operator === '=') this.assign(name, values);
    const starts = values.map((value) => word.slice(0, found.index).replace(/^~(?=\/)/, homedir()) + value);
    const ends = this.expand(word.slice(found.index + whole.length));
    return starts.flatMap((start) => ends.map((end) => start + end)).slice(0, MOST_VALUES);
  }
}
