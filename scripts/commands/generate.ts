import { UsageError } from '../../lib/base/errors.ts';
import { nearest } from '../../lib/base/nearest.ts';
import { commandLine } from '../command-line.ts';
import type { Generator } from '../../lib/analyses/generate/generator.ts';
import { GENERATORS } from '../../lib/analyses/generate/generators.ts';
import { writeWholeFile } from '../../lib/storage/write-file.ts';
import { interruptible } from '../interruptible.ts';
import { writeStdout } from '../stdout.ts';

export async function main(args: string[]): Promise<void> {
  const flags = await commandLine(args, usage())
    .parserConfiguration({ 'duplicate-arguments-array': false, 'parse-positional-numbers': false })
    .option('rows', { type: 'string', requiresArg: true, describe: 'how many, such as 5000, 200k or 21m' })
    .option('seed', { type: 'string', requiresArg: true, default: '1', describe: 'the same seed gives the same bytes' })
    .option('shuffle', { type: 'boolean', default: false, describe: 'the same prices, in random order' })
    .option('output', { type: 'string', requiresArg: true, describe: 'a file to write or replace, instead of stdout' })
    .parse();
  const generator = generatorNamed(flags._.map(String));
  const { shuffle, output } = flags;
  if (shuffle && !generator.canShuffle) throw new UsageError(`${flags._[0]} cannot be shuffled. Leave out --shuffle.`);
  const rows = flags.rows === undefined ? generator.defaultRows : rowCount(flags.rows);
  const chunks = generator.write({ rows, seed: seedOf(flags.seed), shuffle });
  if (output === undefined || output === '-') return writeStdout(chunks);
  return interruptible((signal) => writeWholeFile(output, chunks, signal));
}

function usage(): string {
  const datasets = [...GENERATORS].map(
    ([name, { summary, defaultRows }]) => `  ${name.padEnd(11)}${summary} (${defaultRows.toLocaleString('en')} rows)`,
  );
  return ['Usage: mrpipe generate DATASET [options]', '', 'Writes seeded, synthetic CSV:', ...datasets].join('\n');
}

function generatorNamed(words: string[]): Generator {
  const names = [...GENERATORS.keys()];
  const choices = `The datasets are ${names.join(', ')}.`;
  if (words.length !== 1) throw new UsageError(`generate takes one dataset. ${choices}`);
  const generator = GENERATORS.get(words[0]);
  if (!generator) throw new UsageError(`there is no dataset "${words[0]}".${nearest(words[0], names)} ${choices}`);
  return generator;
}

function rowCount(text: string): number {
  const [, digits, suffix = ''] = /^(\d+(?:\.\d+)?)([kmb])?$/.exec(text.toLowerCase()) ?? [];
  const rows = Number(`${digits}e${3 * ['', 'k', 'm', 'b'].indexOf(suffix)}`);
  if (Number.isSafeInteger(rows)) return rows;
  throw new UsageError(`--rows takes a whole number, such as 5000, 200k or 2.1m, not "${text}".`);
}

function seedOf(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 32) return Number(text);
  throw new UsageError(`--seed takes a whole number from 0 to ${2 ** 32 - 1}, not "${text}".`);
}
