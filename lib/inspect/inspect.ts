import { basename, resolve } from 'node:path';
import { Failure } from '../base/errors.ts';
import type { Run } from '../engines/engine.ts';
import { overridesFor } from '../input/columns/overrides.ts';
import type { Selection } from '../input/dataset.ts';
import { EACH } from '../input/json/path.ts';
import type { Layout } from '../input/layout.ts';
import { stemOf } from '../input/names.ts';
import type { InputOverrides } from '../input/reading.ts';
import type { InputPattern } from '../job/input-files.ts';
import { findColumns, type Found } from './columns/find.ts';
import { nameColumns, type NamedColumn } from './columns/names.ts';
import { type Declared, selectionOf } from './declaration.ts';
import { fewestFlags, keepsTo } from './flags.ts';
import { noteDateOrders, notesOn, notesOnShortRows } from './notes.ts';
import { Reader } from './reader.ts';
import { openSources, type Source } from './sources.ts';
import { type Trial, tryOut } from './trial.ts';
import { Guess } from './types/guess.ts';
import type { Verdict } from './types/verdict.ts';

export interface InspectRequest {
  inputs: InputPattern[];
  overrides: InputOverrides;
  /** Read every row, and not only each file's head. */
  all: boolean;
}

export interface Inspection extends Trial {
  /** The dataset's. */
  name: string;
  columns: Declared[];
  layouts: Map<Source, Layout>;
  isComplete: boolean;
  /** What a run must be given: the user's flags, and any without which it would see another layout. */
  overrides: InputOverrides;
  notes: string[];
}

interface Subject extends Omit<Found, 'columns'> {
  name: string;
  sources: Source[];
  reader: Reader;
  overrides: InputOverrides;
}

/**
 * Finds the columns, reads them as text to guess their types, and then reads them under that declaration as a run
 * would. What it reports comes from that last reading, so it cannot disagree with a run.
 */
export async function inspect({ inputs, all, ...request }: InspectRequest, run: Run): Promise<Inspection> {
  // A flag that was not given must not hide one that is added here.
  const overrides: InputOverrides = Object.fromEntries(
    Object.entries(request.overrides).filter(([, value]) => value !== undefined),
  );
  const forLayout = { ...overrides, column: undefined, set: undefined };
  const sources = await openSources(inputs, forLayout, run);
  const reader = new Reader(sources, all, run);
  const found = await findColumns(sources, reader, forLayout);
  const subject: Subject = { ...found, name: nameOf(inputs[0].pattern), sources, reader, overrides };
  const named = nameColumns(found.columns, overrides);
  const guesses = await guessTypes(subject, named);
  const isComplete = sources.every(({ isCut }) => !isCut);
  const columns = named.map((column, c) => ({ ...column, verdict: guesses[c].verdict(isComplete) }));

  for (;;) {
    const selection = selectionOf(subject.name, columns);
    const layouts = await layoutsUnder(selection, subject).catch((error: unknown) => {
      const doubtful = error instanceof Failure ? inDoubt(columns, error.message) : [];
      if (doubtful.length === 0) throw error;
      for (const column of doubtful)
        column.verdict = guesses[columns.indexOf(column)].asText(column.verdict.doubt?.cure ?? '');
    });
    if (!layouts) continue;
    const strict = new Map([...layouts].map(([source, layout]) => [source, withoutShortRows(layout, columns)]));
    const strictTrial = await tryOut(strict, selection, reader);
    if (revise(columns, guesses, strictTrial)) continue;
    // A run reads a row that leaves off a last cell of text, if that may be empty.
    const allowsShortRows = [...layouts].some(([source, layout]) => layout !== strict.get(source));
    const trial = strictTrial.leftOut > 0 && allowsShortRows ? await tryOut(layouts, selection, reader) : strictTrial;
    noteDateOrders(layouts, columns);
    return {
      ...trial,
      name: subject.name,
      columns,
      layouts,
      isComplete,
      overrides: subject.overrides,
      notes: [...found.notes, ...notesOn(layouts, columns, trial), ...notesOnShortRows(strictTrial, trial)],
    };
  }
}

function nameOf(pattern: string): string {
  return pattern === 'stdin' || /[*?[{]/.test(pattern) ? 'data' : stemOf(basename(resolve(pattern))) || 'data';
}

async function guessTypes(
  { name, sources, reader, overrides, flagsOfTexts }: Subject,
  columns: NamedColumn[],
): Promise<Guess[]> {
  const text: Verdict = { type: 'text', allowEmpty: true, notes: [] };
  const asText = (column: NamedColumn): Declared => ({
    ...column,
    verdict: column.path?.includes(EACH) ? { type: 'list', item: text, notes: [] } : text,
  });
  const selection = selectionOf(name, columns.map(asText));
  const checked = overridesFor('data', { data: selection }, overrides);
  const guesses = columns.map((column) => new Guess(column, overrides));
  for (const source of sources) {
    const layout = await reader.sniff(source, selection, { ...checked, ...flagsOfTexts.get(source) });
    let size = 0;
    await reader.read(source, withoutShortRows(layout, columns), selection, {
      row(row, line) {
        for (let c = 0; c < columns.length; c++) {
          const cell = row[columns[c].field] as string | string[];
          guesses[c].add(cell);
          size += cell.length + 1;
        }
        if (size > reader.head.size) source.lastLine = line;
      },
    });
  }
  return guesses;
}

/** A row that is a cell short may have shifted, so it must not count towards the types, unless that is the file's habit. */
function withoutShortRows(layout: Layout, columns: NamedColumn[]): Layout {
  if (layout.format !== 'text' || layout.minCells === layout.maxCells) return layout;
  return columns.some(({ isOftenLeftOff }) => isOftenLeftOff) ? layout : { ...layout, minCells: layout.maxCells };
}

/** The layouts that a run finds. Where it would cut a file otherwise than was done here, the subject gets a flag. */
async function layoutsUnder(selection: Selection, subject: Subject): Promise<Map<Source, Layout>> {
  const layouts = new Map<Source, Layout>();
  for (const source of subject.sources) {
    const sniff = (flags: InputOverrides): Promise<Layout> =>
      subject.reader.sniff(source, selection, { ...flags, ...subject.overrides });
    const wanted = subject.flagsOfTexts.get(source) ?? {};
    const agrees = async (flags: InputOverrides): Promise<boolean> => {
      const layout = await sniff(flags);
      layouts.set(source, layout);
      return keepsTo(layout, wanted);
    };
    const needed = await fewestFlags(wanted, agrees);
    // With no flag that helps, this throws the run's own refusal, or else gives the layout that it would use.
    if (!needed) layouts.set(source, await sniff({}));
    else if (Object.keys(needed).length > 0) {
      subject.overrides = { ...subject.overrides, ...needed };
      return layoutsUnder(selection, subject);
    }
  }
  return layouts;
}

/** The columns to give up as text, for a refusal that asks for a date order or a decimal mark. */
function inDoubt(columns: Declared[], refusal: string): Declared[] {
  const concerned = columns.filter(({ verdict: { doubt } }) => doubt && refusal.includes(` ${doubt.flag} `));
  const open = concerned.filter(({ verdict }) => verdict.doubt?.isOpen);
  return open.length > 0 ? open : concerned.slice(-1);
}

/** Widens each field that rejected a row, or else narrows those that turned out whole. Gives whether any changed. */
function revise(columns: Declared[], guesses: Guess[], { faultsOfFields, summaries }: Trial): boolean {
  let hasChanged = false;
  for (const [c, column] of columns.entries()) {
    const { verdict } = column;
    const fault = faultsOfFields.get(column.field);
    if (fault && (verdict.item ?? verdict).type !== 'text') {
      const cure = verdict.doubt ? ` See ${verdict.doubt.flag}.` : '';
      const reason = fault.reason.replace(/ \(see .*\)$/, '');
      column.verdict = guesses[c].asText(
        `Text, as a run would reject line ${fault.line} of ${fault.file}: ${reason}.${cure}`,
      );
      hasChanged = true;
    } else if (verdict.mayBeWhole && faultsOfFields.size === 0 && summaries[c].areWhole) {
      column.verdict = { ...verdict, type: 'integer', mayBeWhole: false };
      hasChanged = true;
    }
  }
  return hasChanged;
}
