import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as api from '../lib/index.ts';
import * as runner from '../lib/run.ts';
import * as tester from '../lib/test.ts';
import { JOBS } from '../lib/analyses/catalog.ts';
import { shapeOf } from '../lib/script/result-columns.ts';
import { execute, mrpipe, root } from './support/run.ts';

// Users' programs rely on every line of promises.txt. A release may add to it, and never takes anything away.

const flagsIn = (help) => [...new Set(help.match(/(?<=^ +(-\w, )?)--?[a-zA-Z][\w-]*/gm))];

function* surface() {
  for (const [name, value] of Object.entries(api)) {
    yield `export ${name}`;
    if (['field', 'option'].includes(name)) for (const member of Object.keys(value)) yield `export ${name}.${member}`;
    for (const column of Object.keys(value.fields ?? {})) yield `export ${name} has ${column}`;
  }
  for (const name of Object.keys(runner)) yield `mrpipe/run exports ${name}`;
  for (const name of Object.keys(tester)) yield `mrpipe/test exports ${name}`;
  for (const [, command] of mrpipe(['--help']).stdout.matchAll(/^ {2}(\w+) /gm)) {
    yield `mrpipe ${command}`;
    for (const flag of flagsIn(mrpipe([command, '--help']).stdout)) yield `mrpipe ${command} ${flag}`;
  }
  for (const job of JOBS) {
    const columns = shapeOf(job).columns.map(({ name, type }) => `${name}:${type}`);
    yield `job ${job.name} writes ${columns.join(' ')} by ${job.order.join(' ')}`;
    for (const input of Object.keys(job.inputs)) yield `job ${job.name} reads ${input}`;
    for (const [name, spec] of Object.entries(job.options)) yield `job ${job.name} takes ${name}=${spec.default ?? ''}`;
  }
  for (const name of readdirSync(join(root, 'dist'), { recursive: true }).sort()) {
    if (!/^(mappers|reducers)\/.*\.cjs$/.test(name)) continue;
    yield `script ${name} ${flagsIn(execute('node', [join(root, 'dist', name), '--help']).stdout).join(' ')}`;
  }
}

test('the public API, flags, script names and result columns are those promised', () => {
  const found = [...surface()].join('\n') + '\n';
  expect(found).toBe(readFileSync(join(root, 'test/fixtures/promises.txt'), 'utf8'));
});
