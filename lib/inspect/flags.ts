import { Failure } from '../base/errors.ts';
import { flagOf } from '../base/options.ts';
import type { Layout } from '../input/layout.ts';
import type { InputOverrides } from '../input/reading.ts';

/** The words that give these settings to a run. */
export function wordsOf(overrides: InputOverrides): string[] {
  const settings = Object.entries(overrides) as [string, InputOverrides[keyof InputOverrides]][];
  return settings.flatMap(([name, setting = []]) => {
    const values =
      typeof setting === 'string' || Array.isArray(setting)
        ? ([setting].flat() as string[])
        : Object.entries(setting).map(([field, text]) => `${field}=${text}`);
    const flag = `--${flagOf(name)}`;
    // A value that starts with a dash would be taken for a flag.
    return values.flatMap((value) => (value.startsWith('-') ? [`${flag}=${value}`] : [flag, value]));
  });
}

/** The flags that would settle what a layout has. */
export function flagsOf(layout: Layout): InputOverrides {
  const { dateOrder, decimal } = layout;
  if (layout.format !== 'text' || layout.isResult) return { dateOrder, decimal };
  const quoting = layout.quoting === 'escapes' ? 'backslash' : layout.quoting;
  return { delimiter: layout.delimiter, quoting, header: layout.header ? 'present' : 'absent', dateOrder, decimal };
}

/** Whether a layout has nothing that goes against some flags. */
export function keepsTo(layout: Layout, flags: InputOverrides): boolean {
  const own = Object.entries(flagsOf(layout)) as [keyof InputOverrides, string | undefined][];
  return own.every(([name, value]) => value === undefined || flags[name] === undefined || flags[name] === value);
}

/** The fewest of some flags under which `holds` does, or undefined if all of them are not enough. */
export async function fewestFlags(
  candidates: InputOverrides,
  holds: (flags: InputOverrides) => Promise<boolean>,
): Promise<InputOverrides | undefined> {
  const isEnough = (flags: [string, unknown][]): Promise<boolean> =>
    holds(Object.fromEntries(flags)).catch((error: unknown) => {
      if (error instanceof Failure) return false;
      throw error;
    });
  if (await isEnough([])) return {};
  let kept = Object.entries(candidates).filter(([, value]) => value !== undefined);
  if (!(await isEnough(kept))) return undefined;
  for (const flag of [...kept]) {
    const others = kept.filter((each) => each !== flag);
    if (await isEnough(others)) kept = others;
  }
  return Object.fromEntries(kept);
}
