import { withVisibleControls } from '../../base/text.ts';
import { describeLayout } from '../../input/formats.ts';
import { wordsOf } from '../flags.ts';
import type { Inspection } from '../inspect.ts';
import { shown } from './words.ts';

const MOST_EXAMPLES = 5;

/** The inspection for a program. */
export function jsonOf(inspection: Inspection): string {
  const { layouts, rows, isComplete, columns, summaries, leftOut, faults, overrides, notes } = inspection;
  const files = [...layouts].map(([{ name, isCut }, layout]) => ({
    name,
    format: layout.format,
    compression: layout.compression,
    ...('encoding' in layout && { encoding: layout.encoding }),
    ...(layout.format === 'text' && { delimiter: layout.delimiter, header: layout.header !== null }),
    layout: describeLayout(layout),
    complete: !isCut,
  }));
  const described = columns.map(({ name, field, verdict }, c) => {
    const { empty, least, greatest, examples } = summaries[c];
    const [min, max] = [least, greatest].map((value) =>
      value === undefined ? undefined : shown(value, verdict.item ?? verdict),
    );
    const some = examples.size > 0 ? [...examples].slice(0, MOST_EXAMPLES) : undefined;
    return {
      name,
      field,
      type: verdict.type,
      item: verdict.item?.type,
      empty,
      min,
      max,
      examples: some,
      notes: verdict.notes,
    };
  });
  const report = {
    format: files[0].format,
    rows,
    complete: isComplete,
    columns: described,
    files,
    flags: wordsOf(overrides),
    rejected: leftOut,
    rejects: faults,
    notes,
  };
  // JSON leaves some controls as they are, and a terminal would obey them.
  return `${withVisibleControls(JSON.stringify(report, null, 2), '\n').replace(/\\\\|\\x/g, (escape) => (escape === '\\x' ? '\\u00' : escape))}\n`;
}
