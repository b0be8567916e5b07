import type { ResultColumn } from '../../../protocol/columns.ts';
import { counted, withCommas } from '../../../base/numbers.ts';
import { compareText } from '../../../base/text.ts';
import { isMeasure } from '../../charts/chart.ts';
import type { SectionData } from './section-data.ts';

const PAGE = 25;

/** Fills in the table of a result. Only one page of rows is ever in the document. */
export function showTable(holder: HTMLElement, { columns, rows }: SectionData): void {
  const find = <Found extends HTMLElement>(selector: string): Found => holder.querySelector(selector) as Found;
  const filter = find<HTMLInputElement>('input');
  const [previous, next] = [find<HTMLButtonElement>('.previous'), find<HTMLButtonElement>('.next')];
  let sorted = rows;
  let matching = rows;

  const showFrom = (first: number): void => {
    const page = matching.slice(first, first + PAGE);
    find('tbody').replaceChildren(...page.map((row) => rowOf(row, columns)));
    const all = counted(matching.length, filter.value.trim() ? 'matching row' : 'row');
    const span = `${withCommas(first + 1)} to ${withCommas(first + page.length)}`;
    find('output').textContent = matching.length > PAGE ? `${span} of ${all}` : all;
    find('.pager').hidden = matching.length <= PAGE;
    previous.disabled = first === 0;
    next.disabled = first + PAGE >= matching.length;
    previous.onclick = () => showFrom(first - PAGE);
    next.onclick = () => showFrom(first + PAGE);
  };
  const applyFilter = (): void => {
    // A number may be typed as it is shown.
    const words = filter.value
      .toLowerCase()
      .split(/\s+/)
      .filter(Boolean)
      .map((word) => (/^-?[\d,.]+$/.test(word) ? [word, word.replaceAll(',', '')] : [word]));
    matching = sorted.filter((row) =>
      words.every((spellings) => row.some((cell) => spellings.some((word) => cell.toLowerCase().includes(word)))),
    );
    showFrom(0);
  };
  const headings = columns.map((column, index) => {
    const heading = element('th', classOf(column), element('button', '', column.name));
    heading.onclick = () => {
      const isDescending = heading.ariaSort === 'ascending';
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = isDescending ? 'descending' : 'ascending';
      sorted = sortedBy(rows, index, classOf(column) === 'number' ? compareNumbers : compareText, isDescending);
      applyFilter();
    };
    return heading;
  });

  find('thead').append(element('tr', '', ...headings));
  filter.oninput = applyFilter;
  showFrom(0);
}

// Empty cells go last either way.
function sortedBy(rows: string[][], index: number, compare: typeof compareText, isDescending: boolean): string[][] {
  return rows.toSorted(({ [index]: a }, { [index]: b }) =>
    a === '' || b === '' ? Number(a === '') - Number(b === '') : compare(a, b) * (isDescending ? -1 : 1),
  );
}

// Digits that a double cannot hold decide a tie.
function compareNumbers(a: string, b: string): number {
  return Number(a) - Number(b) || compareText(a, b) * (a.startsWith('-') ? -1 : 1);
}

function rowOf(row: string[], columns: ResultColumn[]): HTMLElement {
  const cells = row.map((text, index) => {
    const cell = element('td', classOf(columns[index]), shownCell(text, columns[index]));
    // A long cell shows its start, and the rest on a click.
    cell.onclick = () => cell.classList.add('open');
    return cell;
  });
  return element('tr', '', ...cells);
}

/** The digits stay as the job wrote them, with separators in a measure. */
function shownCell(text: string, column: ResultColumn): string {
  return isMeasure(column) ? text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ',')) : text;
}

function classOf({ type }: ResultColumn): string {
  return type === 'integer' || type === 'decimal' ? 'number' : 'text';
}

function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
