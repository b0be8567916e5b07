// An ESLint rule against import cycles. That of eslint-plugin-import-x passes over imports of types.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const names = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
    const files = names.filter((name) => /^\..*\.ts$/.test(name)).map((name) => resolve(dirname(file), name));
    imports.set(file, files.filter(existsSync));
  }
  return imports.get(file);
}

/** The shortest chain of imports that leads from a file back to it. */
function cycleThrough(start) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const next of importsOf(file)) {
      if (next === start) return [...chain, start];
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}

export const noCycle = {
  create: (context) => ({
    Program() {
      const cycle = cycleThrough(context.filename)?.map((file) => relative(context.cwd, file));
      if (cycle) context.report({ loc: { line: 1, column: 0 }, message: `Import cycle: ${cycle.join(' → ')}` });
    },
  }),
};
