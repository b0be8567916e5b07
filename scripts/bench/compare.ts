import { closeSync, openSync } from 'node:fs';
import { LineReader } from '../../lib/script/line-reader.ts';

/** Where two answers first differ, if they do. A rounded decimal may be off by one in its last place. */
export function differenceBetween(ours: string, theirs: string): string | undefined {
  const files = [ours, theirs].map((path) => openSync(path, 'r'));
  try {
    const [a, b] = files.map((fd) => new LineReader(fd));
    for (let line = 1; ; line++) {
      const [x, y] = [a.next(), b.next()];
      if (x === undefined && y === undefined) return line === 1 ? 'both answers are empty' : undefined;
      if (x === undefined || y === undefined || !agree(x, y)) {
        return `line ${line} differs\n  ours:   ${shown(x)}\n  theirs: ${shown(y)}`;
      }
    }
  } finally {
    files.forEach((fd) => closeSync(fd));
  }
}

function agree(a: string, b: string): boolean {
  if (a === b) return true;
  const [x, y] = [a, b].map((line) => line.split(/(-?\d+\.\d{4,})/));
  return x.length === y.length && x.every((part, i) => (i % 2 === 0 ? part === y[i] : areNeighbours(part, y[i])));
}

function areNeighbours(a: string, b: string): boolean {
  const gap = BigInt(a.replace('.', '')) - BigInt(b.replace('.', ''));
  return a.length - a.indexOf('.') === b.length - b.indexOf('.') && gap >= -1n && gap <= 1n;
}

function shown(line: string | undefined): string {
  return line === undefined ? '(no line)' : JSON.stringify(line.slice(0, 300));
}
