import { counted } from '../base/numbers.ts';
import { formatPath } from '../input/json/path.ts';
import type { Layout } from '../input/layout.ts';
import type { Declared } from './declaration.ts';
import type { Source } from './sources.ts';
import type { Trial } from './trial.ts';

const MOST_DOUBTS = 5;

/** What a person should know of how a run reads the files. */
export function notesOn(layouts: Map<Source, Layout>, columns: Declared[], { rows, leftOut }: Trial): string[] {
  const doubts = [...layouts].flatMap(([{ name }, layout]) =>
    [...(layout.doubts ?? []), ...strayPaths(layout, columns)].map((doubt) => `${name} ${doubt}`),
  );
  const isRagged = leftOut > Math.max(5, rows / 3);
  const ragged = 'Many rows do not fit. If this is no table, give your job the input `lines`, and cut each line there.';
  return [...doubts.slice(0, MOST_DOUBTS), ...(isRagged ? [ragged] : [])];
}

/** A run takes a key that its first records lack for any path that is spelt much like it. */
function strayPaths(layout: Layout, columns: Declared[]): string[] {
  if (layout.format !== 'json') return [];
  return columns.flatMap(({ field, path }) => {
    const found = Object.hasOwn(layout.columns, field) ? formatPath(layout.columns[field]) : undefined;
    if (!path || found === undefined || found === formatPath(path)) return [];
    return [`does not start with records that have ${formatPath(path)}, so a run reads ${field} from ${found}.`];
  });
}

/** Says that some rows were read only because a last cell of text may be left off. */
export function notesOnShortRows(strict: Trial, asRun: Trial): string[] {
  const count = asRun.rows - strict.rows;
  if (count === 0) return [];
  const first = strict.faults.find(
    ({ file, line }) => !asRun.faults.some((fault) => fault.file === file && fault.line === line),
  );
  const example = first ? `, such as line ${first.line} of ${first.file}` : '';
  return [`A run takes the last cell for empty in ${counted(count, 'row')} with too few cells${example}.`];
}

/** Adds a comment to each column of dates whose order was settled by other columns, or by custom. */
export function noteDateOrders(layouts: Map<Source, Layout>, columns: Declared[]): void {
  const orders = [...new Set([...layouts.values()].flatMap(({ dateOrder }) => dateOrder ?? []))].join(' or ');
  for (const { verdict } of columns) {
    if (verdict.doubt?.flag !== '--date-order' || !verdict.doubt.isOpen) continue;
    verdict.notes.push(
      `Read as ${orders}, though its own dates do not show that. If that is wrong, pass --date-order.`,
    );
  }
}
