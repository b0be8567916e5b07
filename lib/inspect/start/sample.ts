import { writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { decode, narrowed } from '../../input/bytes/encoding.ts';
import { chunkSource } from '../../input/bytes/sources.ts';
import { LineWindow } from '../../input/bytes/window.ts';
import type { Run } from '../../engines/engine.ts';
import type { Selection } from '../../input/dataset.ts';
import { localFiles } from '../../input/folders/files.ts';
import { jsonLines } from '../../input/json/lines.ts';
import type { JsonLayout, Layout, TextLayout } from '../../input/layout.ts';
import { withoutCodecSuffix } from '../../input/names.ts';
import type { InputOverrides } from '../../input/reading.ts';
import { type Declared, selectionOf } from '../declaration.ts';
import { fewestFlags, flagsOf, keepsTo } from '../flags.ts';
import type { Inspection } from '../inspect.ts';
import { Reader } from '../reader.ts';
import type { Source } from '../sources.ts';
import type { Verdict } from '../types/verdict.ts';

const SAMPLE_ROWS = 20;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

export interface Sample {
  name: string;
  text: string;
  /** What a run on the sample must be given. */
  overrides: InputOverrides;
}

/** The first good rows of a file, as they were written, but decompressed and in UTF-8. Parquet's become JSON Lines. */
export async function sampleOf(inspection: Inspection, run: Run): Promise<Sample> {
  const selection = selectionOf(inspection.name, inspection.columns);
  const reader = new Reader([], true, run);
  for (const [whole, layout] of inspection.layouts) {
    const source = { ...whole };
    const rejected = await keepFirstRows(source, layout, selection, reader);
    if (!rejected) continue;
    const { extension, text } =
      (layout.format === 'text' && !layout.isResult) || layout.format === 'json'
        ? await excerptOf(source, layout, rejected)
        : { extension: '.jsonl', text: await asJsonLines(source, inspection, reader) };
    // A byte-order mark wins over --encoding, which the case is given as the file is.
    const sample = { name: `sample${extension}`, text: inspection.overrides.encoding ? `\ufeff${text}` : text };
    const path = join(run.scratch, sample.name);
    writeFileSync(path, sample.text);
    const sniff = (flags: InputOverrides): Promise<Layout> =>
      reader.sniff({ files: localFiles, path, name: sample.name }, selection, flags);
    return { ...sample, overrides: await flagsFor(layout, inspection.overrides, sniff) };
  }
  throw new Failure('there is no row to start a job from. Give --from a file that has some.');
}

/** Ends the source after its first rows. Gives the lines that were rejected among them, or undefined if it has no row. */
async function keepFirstRows(
  source: Source,
  layout: Layout,
  selection: Selection,
  reader: Reader,
): Promise<Set<number> | undefined> {
  const rejected = new Set<number>();
  let rows = 0;
  await reader.read(source, layout, selection, {
    row(_, line) {
      if (++rows > SAMPLE_ROWS) source.lastLine = line - 1;
    },
    fault: ({ line }) => rejected.add(line),
  });
  return rows > 0 ? rejected : undefined;
}

async function excerptOf(
  source: Source,
  layout: TextLayout | JsonLayout,
  rejected: Set<number>,
): Promise<{ extension: string; text: string }> {
  const lines: string[] = [];
  let count = 0;
  const batches = layout.format === 'json' ? jsonLines(source.open(), source.name, layout) : linesOf(source, layout);
  for await (const batch of batches) {
    for (const line of batch) if (++count <= source.lastLine && !rejected.has(count)) lines.push(line);
    if (count >= source.lastLine) break;
  }
  if (layout.format === 'text') {
    const own = extname(withoutCodecSuffix(source.name));
    return { extension: /^\.[a-z]{1,5}$/i.test(own) ? own : '.txt', text: `${lines.join('\n')}\n` };
  }
  if (!layout.isDocument) return { extension: '.jsonl', text: `${lines.join('\n')}\n` };
  const document = (layout.records ?? []).reduceRight<string>(
    (inner, step) =>
      typeof step === 'number' ? `[${'null, '.repeat(step)}${inner}]` : `{${JSON.stringify(step)}: ${inner}}`,
    `[\n${lines.join(',\n')}\n]`,
  );
  return { extension: '.json', text: `${document}\n` };
}

async function* linesOf({ name, open }: Source, { encoding }: TextLayout): AsyncGenerator<string[]> {
  const source = chunkSource(narrowed(open(), encoding, name));
  const window = new LineWindow(source, name);
  try {
    while (await window.advance()) {
      const text = decode(window.bytes, window.position, window.limit, encoding);
      window.position = window.limit;
      yield text
        .replace(/^\ufeff/, '')
        .split(/\r\n?|\n/)
        .slice(0, -1);
    }
  } finally {
    await source.close();
  }
}

/** Each outermost column is read as text, which for a container is its JSON. */
async function asJsonLines(source: Source, { name, columns, overrides }: Inspection, reader: Reader): Promise<string> {
  const verdict: Verdict = { type: 'text', allowEmpty: true, notes: [] };
  const outermost = new Map(columns.map((column) => [`${column.path?.[0] ?? column.name}`, column]));
  for (const [key, { field }] of outermost) if (Object.hasOwn(overrides.set ?? {}, field)) outermost.delete(key);
  const asText = [...outermost.keys()].map((key, at): Declared => ({
    name: key,
    field: `#${at}`,
    naming: { path: `[${JSON.stringify(key)}]` },
    verdict,
  }));
  const selection = selectionOf(name, asText);
  let text = '';
  await reader.read(source, await reader.sniff(source, selection, {}), selection, {
    row(row) {
      const members = [...outermost].map(
        ([key, column], at) => `${JSON.stringify(key)}: ${jsonOf(row[`#${at}`] as string, column)}`,
      );
      text += `{${members.join(', ')}}\n`;
    },
  });
  return text;
}

function jsonOf(cell: string, { path = [], storedAs, verdict: { type } }: Declared): string {
  if (cell === '') return 'null';
  const isContainer = path.length > 1 || storedAs === 'json' || type === 'list';
  const isBare = isContainer || (type !== 'text' && (JSON_NUMBER.test(cell) || /^(?:true|false)$/.test(cell)));
  return isBare ? cell : JSON.stringify(cell);
}

/** The sample has neither the file's folders nor the later rows that settled how it is written, so it may need more flags. */
async function flagsFor(
  layout: Layout,
  given: InputOverrides,
  sniff: (flags: InputOverrides) => Promise<Layout>,
): Promise<InputOverrides> {
  const own = { ...given, set: { ...given.set, ...layout.constants } };
  const wanted = flagsOf(layout);
  const agrees = async (flags: InputOverrides): Promise<boolean> => keepsTo(await sniff({ ...own, ...flags }), wanted);
  return { ...own, ...(await fewestFlags(wanted, agrees)) };
}
