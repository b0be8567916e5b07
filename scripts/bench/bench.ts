import { describeError, Failure, UsageError } from '../../lib/base/errors.ts';
import { nearest } from '../../lib/base/nearest.ts';
import { option } from '../../lib/base/options.ts';
import { packageRoot } from '../../lib/base/package-root.ts';
import { parseCommand } from '../command-line.ts';
import { type Case, type Size, SIZES } from './case.ts';
import { chainCases } from './chains.ts';
import { hold } from './contest.ts';
import { DataFolder, execute } from './data-folder.ts';
import { hadoopCases } from './hadoop.ts';
import { reviewCases } from './reviews.ts';
import { seriesCases } from './series.ts';
import { engineCases, startUp, stockCases } from './stocks.ts';
import { describeMean, describeMethod, describePeers, TABLE_HEAD, tableRow } from './table.ts';
import { taxiCases } from './taxi.ts';
import { tpchCases } from './tpch/cases.ts';
import { wordCount } from './word-count.ts';

const CASES: Case[] = [
  ...chainCases,
  ...tpchCases,
  ...stockCases,
  ...reviewCases,
  ...taxiCases,
  ...seriesCases,
  wordCount,
  startUp,
  ...engineCases,
  ...hadoopCases,
];

const USAGE = `Usage: npm run bench -- [CASE...] [options]

Times mrpipe beside its rivals and prints a Markdown table. It needs python3. Inputs (about 25 GB) and the peers are kept
in .bench/, or in BENCH_DATA. A CASE picks those whose names start with it, or the one of exactly that name:

${CASES.map(({ name }) => `  ${name}`).join('\n')}`;

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  console.error(`bench: ${describeError(error)}`);
  process.exitCode = error instanceof Failure ? error.exitCode : 1;
}

async function main(args: string[]): Promise<number> {
  const allSizes = Object.keys(SIZES) as Size[];
  const { options: flags, words } = parseCommand(args, USAGE, {
    size: option.choice('only this size', allSizes, {}),
    runs: option.integer('timed runs, after the one that compares the answers', { min: 0, default: 3 }),
    prepare: option.flag('only make the inputs'),
  });
  const cases = casesNamed(words);
  const data = new DataFolder();
  execute(['npm', 'run', 'build'], packageRoot);

  const notes = [describeMethod(flags.runs)];
  const ratios = new Map<string, number[]>();
  let [failures, metPeers] = [0, false];
  if (!flags.prepare) console.log(TABLE_HEAD);
  for (const each of cases) {
    const obstacle = each.unavailable?.();
    if (obstacle) notes.push(`Not run: ${each.name}, as ${obstacle}.`);
    for (const size of obstacle ? [] : (each.sizes ?? allSizes)) {
      if (flags.size !== undefined && flags.size !== size) continue;
      try {
        const contest = await each.prepare(data, SIZES[size]);
        if (flags.prepare) continue;
        const outcome = hold(contest, flags.runs, data.path, each.target?.of);
        console.log(tableRow(each.name, contest, outcome, size === 'full' ? each.target : undefined));
        const [family] = each.name.split('/');
        if (each.isAveraged)
          ratios.set(family, [...(ratios.get(family) ?? []), outcome.ours.wallSeconds / outcome.rivals[0].wallSeconds]);
        metPeers ||= outcome.rivals.some(({ name }) => name.includes('DuckDB'));
      } catch (error) {
        console.error(`FAILED ${each.name} (${size}): ${describeError(error)}`);
        failures++;
      }
    }
  }
  for (const [family, all] of ratios) notes.push(describeMean(family, all));
  if (metPeers) notes.push(describePeers(data));
  if (!flags.prepare) console.log(`\n${notes.join('\n')}`);
  return failures > 0 ? 1 : 0;
}

function casesNamed(words: string[]): Case[] {
  const names = CASES.map(({ name }) => name);
  const picks = (word: string, name: string): boolean => (names.includes(word) ? name === word : name.startsWith(word));
  const unknown = words.find((word) => !names.some((name) => picks(word, name)));
  if (unknown !== undefined) throw new UsageError(`there is no case "${unknown}".${nearest(unknown, names)}`);
  return CASES.filter(({ name }) => words.length === 0 || words.some((word) => picks(word, name)));
}
