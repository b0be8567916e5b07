import type { ResultColumn } from '../../protocol/columns.ts';
import type { Result } from '../folder.ts';
import type { Row } from '../rows.ts';
import { readTypedRows } from '../typed-rows.ts';

/** An array of objects, one a line. */
export async function* formatJson(result: Result): AsyncGenerator<string> {
  const objectOf = objectWriter(result.manifest.columns);
  let isEmpty = true;
  for await (const rows of readTypedRows(result)) {
    yield `${isEmpty ? '[' : ','}\n${rows.map(objectOf).join(',\n')}`;
    isEmpty = false;
  }
  yield isEmpty ? '[]\n' : '\n]\n';
}

export async function* formatJsonLines(result: Result): AsyncGenerator<string> {
  const objectOf = objectWriter(result.manifest.columns);
  for await (const rows of readTypedRows(result)) yield `${rows.map(objectOf).join('\n')}\n`;
}

// Numbers, lists and maps are JSON already, and are copied as they stand so that no digit is lost.
function objectWriter(columns: readonly ResultColumn[]): (row: Row) => string {
  const labels = columns.map(({ name }, index) => `${index === 0 ? '{' : ','}${JSON.stringify(name)}:`);
  const isJson = columns.map(({ type }) => ['integer', 'decimal', 'list', 'map'].includes(type));
  return (row) => {
    let json = '';
    for (let i = 0; i < row.length; i++) {
      // In valid JSON a line break can only be white space.
      json +=
        labels[i] + (row[i] === '' ? 'null' : isJson[i] ? row[i].replace(/[\r\n]/g, ' ') : JSON.stringify(row[i]));
    }
    return `${json}}`;
  };
}
