// What the Hadoop engine costs beside the same step submitted by hand, from HDFS to HDFS.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { quoteCommand, quoteWord } from '../../lib/base/shell.ts';
import type { Case, Contender, Contest } from './case.ts';
import { describeInput, execute, MRPIPE } from './data-folder.ts';

const FOLDER = 'hdfs:///tmp/mrpipe-bench';
const LARGE_FILE_ROWS = 4_800_000;
const [SMALL_FILES, SMALL_FILE_ROWS] = [200, 500];
const HADOOP = join(process.env.HADOOP_HOME ?? '', 'bin/hadoop');

export const hadoopCases: Case[] = [
  {
    name: 'yarn/one-large-file',
    sizes: ['full'],
    target: { most: 1.4 },
    unavailable,
    prepare(data) {
      const prices = data.generated('prices', LARGE_FILE_ROWS);
      return besidePlainStreaming(prices, describeInput(LARGE_FILE_ROWS, prices));
    },
  },
  {
    name: 'yarn/many-small-files',
    sizes: ['full'],
    target: { most: 0.5 },
    unavailable,
    prepare(data) {
      const prices = data.generated('prices', SMALL_FILES * SMALL_FILE_ROWS);
      const folder = data.file(`prices-in-${SMALL_FILES}-files`, (draft) => cutUp(prices, draft));
      return besidePlainStreaming(folder, `${SMALL_FILES} files of ${SMALL_FILE_ROWS} rows`);
    },
  },
];

function unavailable(): string | undefined {
  if (!process.env.HADOOP_HOME) return 'HADOOP_HOME is not set';
  return spawnSync(HADOOP, ['fs', '-test', '-d', 'hdfs:///']).status === 0 ? undefined : 'Hadoop reaches no HDFS';
}

function cutUp(prices: string, folder: string): void {
  const [header, ...rows] = readFileSync(prices, 'utf8').trimEnd().split('\n');
  mkdirSync(folder, { recursive: true });
  for (let file = 0; file < SMALL_FILES; file++) {
    const lines = [header, ...rows.slice(file * SMALL_FILE_ROWS, (file + 1) * SMALL_FILE_ROWS)];
    writeFileSync(join(folder, `${file}.csv`), `${lines.join('\n')}\n`);
  }
}

/** The rival is the one `hadoop jar` command that `explain` prints, with its scripts shipped from where they are. */
function besidePlainStreaming(local: string, input: string): Contest {
  execute([HADOOP, 'fs', '-rm', '-r', '-f', '-skipTrash', FOLDER]);
  execute([HADOOP, 'fs', '-mkdir', '-p', FOLDER]);
  execute([HADOOP, 'fs', '-put', local, FOLDER]);
  const job = ['stocks/top-growth', `${FOLDER}/${basename(local)}`, '--engine', 'hadoop'];
  const explained = execute([...MRPIPE, 'explain', ...job, '--output', `${FOLDER}/plain`]);
  const scripts = [...explained.matchAll(/^ln -s (\S+) /gm)].map(([, path]) => path);
  const plain = (/^\S+ jar (.*\\\n)*.*/m.exec(explained)?.[0] ?? '')
    .replace(/-files \S+/, () => `-files ${scripts.join()}`)
    .replace(/-output \S+/, () => '-output "$output"');
  return {
    input,
    ours: toNewFolder(`${quoteCommand([...MRPIPE, 'run', ...job])} --output "$output"`),
    rivals: [{ name: 'plain streaming', ...toNewFolder(plain) }],
  };
}

function toNewFolder(command: string): Contender {
  return {
    command: ['sh', '-c', `output=${FOLDER}/result-$$; echo "$output" >output; exec ${command}`],
    answer: `${quoteWord(HADOOP)} fs -cat "$(cat output)/part-*"`,
  };
}
