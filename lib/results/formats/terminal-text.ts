import { withVisibleControls } from '../../base/text.ts';

const PRINTABLE_ASCII = /^[ -~]*$/;
const CUT_MARK = '…';
// No terminal is this wide, and measuring a whole list of a million values would take seconds.
const LONGEST_MEASURED = 2000;

let measureWide: (text: string) => number = (text) => text.length;
let graphemes: Intl.Segmenter | undefined;

/** Loads the tables of character widths, which take longer than a small job does, only if `texts` need them. */
export async function prepareToMeasure(texts: readonly string[]): Promise<void> {
  if (graphemes || texts.every((text) => PRINTABLE_ASCII.test(text))) return;
  measureWide = (await import('string-width')).default;
  graphemes = new Intl.Segmenter('en');
}

/** Text that cannot move the cursor or change the terminal. */
export function visible(text: string): string {
  const shown = text.length > LONGEST_MEASURED ? text.slice(0, LONGEST_MEASURED) + CUT_MARK : text;
  return withVisibleControls(shown);
}

/** The terminal cells that visible text takes. */
export function widthOf(text: string): number {
  return PRINTABLE_ASCII.test(text) ? text.length : measureWide(text);
}

/** Cuts between whole characters, and marks the cut. */
export function cutTo(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  if (!graphemes || PRINTABLE_ASCII.test(text)) return text.slice(0, width - 1) + CUT_MARK;
  let kept = '';
  let room = width - 1;
  for (const { segment } of graphemes.segment(text)) {
    room -= widthOf(segment);
    if (room < 0) break;
    kept += segment;
  }
  return kept + CUT_MARK;
}

export function paddingFor(text: string, width: number): string {
  const isCut = text.endsWith(CUT_MARK);
  const used = isCut ? widthOf(text.slice(0, -1)) + 1 : widthOf(text);
  return ' '.repeat(Math.max(0, width - used));
}
