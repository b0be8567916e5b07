import { join } from 'node:path';
import { withRun } from '../../lib/engines/scratch.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { readFile } from '../../lib/input/read.ts';
import { inspect } from '../../lib/inspect/inspect.ts';
import { moduleOf } from '../../lib/inspect/print/code.ts';
import { gather } from '../input/support.ts';
import { folderWith } from '../support/run.ts';

/** Inspects a file with this content, or several files by name. */
export async function look(content, overrides = {}, all = false) {
  const files = typeof content === 'string' || content instanceof Uint8Array ? { 'file.csv': content } : content;
  const folder = folderWith(files);
  const inputs = [{ dataset: 'data', pattern: folder }];
  const inspection = await withRun({ signal: new AbortController().signal }, (run) =>
    inspect({ inputs, overrides, all }, run),
  );
  const code = moduleOf(inspection);
  return {
    ...inspection,
    code,
    /** By field, what the module has after its colon. */
    fields: Object.fromEntries(
      [...code.matchAll(/^ {4}([^/ ]+): (.*),$/gm)].map(([, name, call]) => [name, call.replaceAll('field.', '')]),
    ),
    /** Reads the files as a run does, under the printed module and the flags that it lists. */
    readBack() {
      const body = code.replace(/^import .*/, '').replace(/^export const data =/m, 'return');
      const data = new Function('dataset', 'field', body)(dataset, field);
      const readers = Object.keys(files).map(
        (name) => (reading) => readFile({ path: join(folder, name), name }, reading),
      );
      return gather(readers, { selection: data.select(Object.keys(data.fields)), overrides: inspection.overrides });
    },
  };
}

export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
