import fc from 'fast-check';
import { escapeText } from '../../lib/protocol/escapes.ts';
import { env } from '../launch/user-jobs/support.ts';
import { fuzzing } from '../support/fuzz.ts';
import { folderWith, mrpipe } from '../support/run.ts';

// Each job totals the amounts of each key, and lists the key's tags. They differ in the way that records take.
const IMPORTS = "import { mapper, reducer } from 'mrpipe'; import job from './job.ts';";
const mapperOf = (
  input,
) => `${IMPORTS} mapper({ job, reads: '${input}', writes: 'key, tag, amount', map(line, { emit }) {
  const [key, tag, amount] = JSON.parse(line);
  emit([key, tag], [amount, NaN]);
} });`;
const TOTAL =
  'const totalOf = (group) => [...group.json()].reduce((sum, [n, nan]) => sum + n + Number(!Number.isNaN(nan)), 0);';
const SCRIPTS = {
  'left.ts': mapperOf('left'),
  'right.ts': mapperOf('right'),
  'sum.ts': `${IMPORTS} ${TOTAL} reducer({ job, reads: 'amounts', writes: 'amounts', reduce(records, { emit }) {
    for (const group of records.groups(2)) emit(group.key, [totalOf(group), NaN]);
  } });`,
  'last.ts': `${IMPORTS} ${TOTAL} reducer({ job, reads: 'amounts', writes: 'result', reduce(records, { result }) {
    for (const key of records.groups()) {
      const tags = Array.from(key.groups(), (tag) => [tag.key[0], totalOf(tag)]);
      result({ key: key.key[0], tags: tags.map(([tag]) => tag), total: tags.reduce((sum, [, n]) => sum + n, 0) });
    }
  } });`,
};

const text = fc.string({
  unit: fc.constantFrom(
    'a',
    ' ',
    '\\',
    '\t',
    '\n',
    '\r',
    '\0',
    '\x01\\!',
    '\x0e',
    '"',
    'é',
    '～',
    '😀',
    'y'.repeat(70_000),
  ),
  maxLength: 2,
});
const rows = fc.array(fc.tuple(text, text, fc.integer({ min: -99, max: 99 })), { maxLength: 25, size: 'max' });
const feeder = fc.constantFrom('mapper only', 'reducer', 'combiner');
const shape = fc.record({
  ...{ left: feeder, right: fc.option(feeder, { freq: 2 }), middle: fc.boolean(), ranked: fc.boolean() },
  ...{ reducers: fc.integer({ min: 1, max: 3 }), splits: fc.integer({ min: 1, max: 3 }) },
});

function jobOf({ left, right, middle, ranked }) {
  const feeders = Object.entries({ left, right }).filter(([, kind]) => kind);
  const steps = feeders.map(([input, kind]) => ({
    ...{ name: `of-${input}`, reads: input, mapper: input, keyFields: 2 },
    ...{ reducer: kind === 'mapper only' ? undefined : 'sum', combiner: kind === 'combiner' ? 'sum' : undefined },
  }));
  const reads = steps.map(({ name }) => name);
  if (middle) steps.push({ name: 'middle', reads: reads.splice(0, 1, 'middle'), reducer: 'sum', keyFields: 2 });
  steps.push({ name: 'last', reads, reducer: 'last', keyFields: 2, partitionFields: 1 });
  const inputs = Object.fromEntries(feeders.map(([input]) => [input, 'lines']));
  const columns = { key: 'text', tags: 'list', total: 'integer' };
  const job = {
    name: 'random',
    summary: 'Totals',
    inputs,
    columns,
    steps,
    order: ranked ? ['-total', 'key'] : ['key'],
  };
  return `import { defineJob } from 'mrpipe'; export default defineJob(${JSON.stringify({ ...job, ranking: ranked ? {} : undefined })});`;
}

function expectedOf(all, ranked) {
  const distinct = (texts) => [...new Set(texts)].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  const results = distinct(all.map(([key]) => key)).map((key) => {
    const own = all.filter(([each]) => each === key);
    return [key, JSON.stringify(distinct(own.map(([, tag]) => tag))), own.reduce((sum, [, , n]) => sum + n, 0)];
  });
  if (ranked) results.sort((a, b) => b[2] - a[2]);
  return results.map((cells) => `${cells.map((cell) => escapeText(`${cell}`)).join('\t')}\n`).join('');
}

test('a random job gives the same, right result on the local and pipe engines', () => {
  fc.assert(
    fc.property(shape, rows, rows, (given, left, more) => {
      const right = [...more, ...left.slice(0, 8)];
      const [leftText, rightText] = [left, right].map((some) => some.map((row) => `${JSON.stringify(row)}\n`).join(''));
      const { 'right.ts': rightScript, 'sum.ts': sumScript, ...scripts } = SCRIPTS;
      const job = jobOf(given);
      const used = {
        ...(given.right && { 'right.ts': rightScript }),
        ...(job.includes('"sum"') && { 'sum.ts': sumScript }),
      };
      const cwd = folderWith({ 'job.ts': job, ...scripts, ...used, 'l.txt': leftText, 'r.txt': rightText });
      const splitSize = Math.ceil(Math.max(1, leftText.length, rightText.length) / given.splits);
      const args = ['run', '.', 'l.txt', ...(given.right ? ['right=r.txt'] : [])];
      const stdout = expectedOf(given.right ? [...left, ...right] : left, given.ranked);
      for (const way of [
        ['--engine', 'pipe'],
        ['--reducers', `${given.reducers}`, '--split-size', `${splitSize}`],
      ]) {
        const run = mrpipe([...args, ...way], { cwd, env });
        expect([run.status, run.stdout === stdout || run.stderr]).toEqual([0, true]);
      }
    }),
    { ...fuzzing(6), endOnFailure: true },
  );
});
