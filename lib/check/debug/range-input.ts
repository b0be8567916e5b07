import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { codecOfFile } from '../../codecs/codecs.ts';
import type { Run } from '../../engines/engine.ts';
import { mapInputOf } from '../../engines/local/map-input.ts';
import type { FileRange } from '../../hadoop/splits.ts';
import type { Step } from '../../hadoop/step.ts';
import { convert } from '../../input/convert.ts';
import { selectionOf } from '../../input/dataset.ts';
import { canCut, convertedLayout } from '../../input/formats.ts';
import type { Layout } from '../../input/layout.ts';
import type { Input } from '../../script/task.ts';
import { encodeSources, type Source, sourceFinder } from '../../protocol/sources.ts';
import { readTaskEnvironment, TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { lineLengths, RecordFile } from './record-file.ts';
import { recordsBefore } from './split-input.ts';
import type { TaskInput } from './task-input.ts';
import type { Trials } from './trial.ts';

const STORED_AS_LINES: Layout['format'][] = ['text', 'json', 'lines'];
const SOURCES_FILE = 'converted-sources';

/** A job's inputs, by name. */
export type Datasets = Readonly<Record<string, Input>>;

/** One range's share of the lines. */
interface Part {
  range: FileRange;
  source: Source<Layout>;
  /** Its layout, if the file had to be converted, which is always done to all of it. */
  converted?: Layout;
  /** The number of its first line among all the parts'. */
  first: number;
}

/**
 * The input of one of our own mappers, which opened byte ranges of any format itself. It can also read them as lines on
 * stdin: from one file as on Hadoop, or each tagged with its file as on Spark.
 */
export async function rangeInput(
  trials: Trials,
  ranges: FileRange[],
  datasets: Datasets,
  run: Run,
): Promise<TaskInput> {
  const { task, stdin, variables } = trials.recording;
  const { step } = task.run;
  const readShipped = (name: string): string =>
    readFileSync(step.files.find((file) => file.name === name)?.path ?? name, 'utf8');
  const sources = readTaskEnvironment<Layout>({ ...step.env, ...variables }, readShipped).sources() ?? [];
  const find = sourceFinder(sources);
  const isTagged = ranges.length > 1;
  const parts: Part[] = [];
  let count = 0;
  for (const range of ranges) {
    const source = find(range.path);
    const { layout } = source;
    const needsConverting =
      layout && !(STORED_AS_LINES.includes(layout.format) && canCut(layout) && !codecOfFile(range.path));
    const lines = needsConverting
      ? convert({ ...source, layout }, selectionOf(datasets[source.dataset]))
      : mapInputOf(trials.taskWith({ ranges: [range], step: { readsRanges: false } }));
    const start = needsConverting ? 0 : range.start;
    const converted = needsConverting ? convertedLayout(layout) : undefined;
    parts.push({ range: { ...range, start }, source, converted, first: count });
    const tag = isTagged ? Buffer.from(`${start}:${range.path}\t`).toString('latin1') : '';
    for await (const chunk of lines ?? []) {
      run.signal.throwIfAborted();
      const tagged = chunk.toString('latin1').replace(/[^\n]*\n/g, (line) => (count++, tag + line));
      appendFileSync(stdin, tagged, 'latin1');
    }
  }

  const records = await RecordFile.index(stdin, lineLengths(stdin), run.signal);
  const isConverted = parts.some(({ converted }) => converted);
  const described = isConverted ? withConverted(step, sources, parts, `${stdin}-sources`) : step;
  const env = { ...described.env, ...(isTagged && { [TASK_VARIABLES.taggedLines]: '1' }) };
  return {
    records,
    isConverted,
    changes: { ranges: parts.map(({ range }) => range), step: { readsRanges: false, files: described.files, env } },
    async labelsOf(numbers) {
      const before = new Map<Part, number>();
      const labels: string[] = [];
      for (const number of numbers) {
        const part = parts.findLast(({ first }) => first <= number) as Part;
        const linesBefore = before.get(part) ?? (await recordsBefore(trials, part.range));
        before.set(part, linesBefore);
        const text = records.at(number).toString();
        labels.push(
          memberLabel(part, isTagged ? text.slice(text.indexOf('\t') + 1) : text) ??
            `${part.source.name}:${linesBefore + number - part.first + 1}`,
        );
      }
      return labels;
    },
  };
}

/** Tells the mapper of the converted files' new layouts. */
function withConverted(
  step: Step,
  sources: Source<Layout>[],
  parts: Part[],
  path: string,
): Pick<Step, 'env' | 'files'> {
  const layouts = new Map(parts.map(({ source, converted }) => [source.path, converted]));
  writeFileSync(
    path,
    encodeSources(sources.map((each) => ({ ...each, layout: layouts.get(each.path) ?? each.layout }))),
  );
  return {
    env: { ...step.env, [TASK_VARIABLES.sources]: `@${SOURCES_FILE}` },
    files: [...step.files, { name: SOURCES_FILE, path }],
  };
}

/** Each line of a converted archive starts with its member's number, and with how many of its lines came before. */
function memberLabel({ source, converted }: Part, line: string): string | undefined {
  if (converted?.format !== 'members') return undefined;
  const [member, linesBefore] = line.split(':', 2).map(Number);
  return `${source.name}/${converted.members[member].name}:${linesBefore + 1}`;
}
