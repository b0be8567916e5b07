import { closeSync, openSync, readSync } from 'node:fs';
import { loadGenerators } from '../../lib/analyses/catalog.ts';
import type { Generator } from '../../lib/analyses/family.ts';
import { UsageError } from '../../lib/base/errors.ts';
import { nearest } from '../../lib/base/nearest.ts';
import { option, type Option, textOption } from '../../lib/base/options.ts';
import { isReplaceable, keepReceipt, notOurFile, writeWholeFile } from '../../lib/storage/write-file.ts';
import { parseCommand } from '../command-line.ts';
import { interruptible } from '../interruptible.ts';
import { writeStdout } from '../stdout.ts';

const OPTIONS = {
  rows: {
    describe: 'how many, such as 5000, 200k or 21m',
    placeholder: 'N',
    expects: 'a whole number, such as 5000, 200k or 2.1m',
    parse: rowCount,
  } as Option<number | undefined>,
  seed: {
    ...option.integer('the same seed gives the same bytes', { min: 0, max: 2 ** 32 - 1, default: 1 }),
    expects: `a whole number from 0 to ${2 ** 32 - 1}`,
  },
  shuffle: option.flag('the same prices, in random order'),
  output: textOption('FILE', 'a file to write instead of stdout, or to replace if mrpipe wrote it'),
};

export async function main(args: string[]): Promise<void> {
  const generators = await loadGenerators();
  const { options, words } = parseCommand(args, usage(generators), OPTIONS);
  const generator = generatorNamed(words, generators);
  const { rows = generator.defaultRows, seed, shuffle, output } = options;
  if (shuffle && !generator.canShuffle) throw new UsageError(`${words[0]} cannot be shuffled. Leave out --shuffle.`);
  const chunks = generator.write({ rows, seed, shuffle });
  if (output === undefined || output === '-') return writeStdout(chunks);
  if (isReplaceable(output)) await interruptible((signal) => writeWholeFile(output, chunks, signal));
  else if (!holds(output, chunks)) throw notOurFile(output);
  keepReceipt(output);
}

/** A file that was generated elsewhere has no receipt, but needs no writing if it is what was asked for. */
function holds(path: string, chunks: Iterable<Uint8Array | string>): boolean {
  const fd = openSync(path, 'r');
  try {
    for (const chunk of chunks) {
      const wanted = Buffer.from(chunk);
      const found = Buffer.allocUnsafe(wanted.length);
      if (readSync(fd, found) !== wanted.length || !found.equals(wanted)) return false;
    }
    return readSync(fd, Buffer.alloc(1)) === 0;
  } finally {
    closeSync(fd);
  }
}

function usage(generators: Map<string, Generator>): string {
  const datasets = [...generators].map(
    ([name, { summary, defaultRows }]) => `  ${name.padEnd(11)}${summary} (${defaultRows.toLocaleString('en')} rows)`,
  );
  return ['Usage: mrpipe generate DATASET [options]', '', 'Writes seeded, synthetic CSV:', ...datasets].join('\n');
}

function generatorNamed(words: string[], generators: Map<string, Generator>): Generator {
  const names = [...generators.keys()];
  const choices = `The datasets are ${names.join(', ')}.`;
  if (words.length !== 1) throw new UsageError(`generate takes one dataset. ${choices}`);
  const generator = generators.get(words[0]);
  if (!generator) throw new UsageError(`there is no dataset "${words[0]}".${nearest(words[0], names)} ${choices}`);
  return generator;
}

function rowCount(text: string): number | undefined {
  const [, digits, suffix = ''] = /^(\d+(?:\.\d+)?)([kmb])?$/.exec(text.toLowerCase()) ?? [];
  const rows = Number(`${digits}e${3 * ['', 'k', 'm', 'b'].indexOf(suffix)}`);
  return Number.isSafeInteger(rows) ? rows : undefined;
}
