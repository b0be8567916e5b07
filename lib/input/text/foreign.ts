import { Failure } from '../../base/errors.ts';

/* eslint-disable no-control-regex -- signatures are binary */

const SAVE_AS_CSV = 'Save the sheet as CSV.';
const EXPORT = 'Export its table as CSV or Parquet.';
const unpack = (command: string): string => `Unpack it first (${command}), or compress it with gzip or bzip2.`;

const WORKBOOKS: [signature: RegExp, what: string, advice: string][] = [
  [/^PK\x03\x04[^]*(?:\0xl\/|\[Content_Types\]\.xml)/, 'an Excel workbook or another Office document', SAVE_AS_CSV],
  [/^PK\x03\x04[^]*opendocument/, 'an OpenDocument workbook', SAVE_AS_CSV],
];

const FOREIGN: typeof WORKBOOKS = [
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook or another Office document', SAVE_AS_CSV],
  [/^PK(?:\x03\x04|\x05\x06)/, 'a zip archive inside another file', unpack('unzip')],
  [/^\x1f\x9d/, 'compressed with compress', unpack('uncompress')],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', unpack('7z x')],
  [/^Rar!\x1a/, 'a RAR archive', unpack('unrar x')],
  [/^[^]{257}ustar(?:\0| {2}\0)/, 'a tar archive', 'Unpack it first (tar -xf), and pass the files in it.'],
  [
    /^\x1f\x8b|^BZh\d1AY&SY|^\x28\xb5\x2f\xfd|^\xfd7zXZ\0|^\x04\x22\x4d\x18/,
    'compressed twice',
    'Unpack it once first.',
  ],
  [/^\x89LZO\0/, 'compressed with LZO', unpack('lzop -d')],
  [/^\x5d\0\0[^]{2}\xff{8}/, 'compressed with lzma', unpack('xz -d')],
  [
    /^PAR1\x15/,
    'compressed Parquet, or Parquet given as plain lines',
    'Unpack it first: Parquet has its own compression, and is read as a dataset.',
  ],
  [/^PARE[^]*[\0-\x08]/, 'an encrypted Parquet file', 'Decrypt it with the tool that wrote it.'],
  [/^%PDF-/, 'a PDF document', 'Find the table as CSV.'],
  [/^SQLite format 3/, 'an SQLite database', EXPORT],
  [/^ARROW1\0|^FEA1\0/, 'an Arrow (Feather) file', EXPORT],
  [/^Obj\x01/, 'an Avro file', EXPORT],
  [/^ORC[\0-\x08\x11\n][^]*\0/, 'an ORC file', EXPORT],
  [/^\xff\xfe\0\0|^\0\0\xfe\xff/, 'UTF-32 text', 'Save it as UTF-8.'],
];

const FOREIGN_TEXT: typeof FOREIGN = [
  [/^\[\s*\[/, 'JSON whose rows are lists', 'Turn it into CSV first (jq has @csv).'],
  [/^\{'[^'\n]*': /, "Python's notation, and not JSON", 'Write it again with json.dumps.'],
  [
    /^(?:(?:#|\/\/|```).*[\r\n]+){1,20}(?:\[\s*)?\{\s*"/,
    'JSON under a comment or in a code fence',
    "Remove the lines around the JSON, or skip them, as --comment '#' does.",
  ],
  [/^<(?:!doctype html|html)/i, 'a web page', 'If it was downloaded, fetch the raw file instead.'],
  [/^<(?:\?xml|table)/i, 'XML or HTML', EXPORT],
  [/^\{\\rtf/, 'rich text', 'Save it as plain text.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the file itself (git lfs pull).'],
];

/** Refuses, by name, a binary format that is not read. */
export function refuseForeign(head: Buffer, name: string): void {
  refuse(FOREIGN, head.toString('latin1', 0, 4096), name);
}

/** Refuses, by name, a zip archive that is a document. */
export function refuseWorkbook(head: Buffer, name: string): void {
  refuse(WORKBOOKS, head.toString('latin1', 0, 4096), name);
}

/** Refuses decoded text that is no table. */
export function refuseForeignText(head: string, name: string, delimiter: string = ''): void {
  const start = head.slice(0, 4096).trimStart();
  refuse(FOREIGN_TEXT, start, name);
  // Fixed-width exports pad with NUL, so that alone proves nothing. Hive's separators are the next three.
  const controls = start.match(/[\x04-\x08\x0e-\x19]/g)?.filter((char) => !delimiter.includes(char)).length ?? 0;
  if (controls > 16 + start.length / 50 || /^\0{16}/.test(start)) {
    throw new Failure(`${name} is not text, JSON or Parquet, or needs --delimiter. ${EXPORT}`);
  }
}

function refuse(formats: typeof FOREIGN, start: string, name: string): void {
  const format = formats.find(([signature]) => signature.test(start));
  if (format) throw new Failure(`${name} is ${format[1]}, which mrpipe does not read. ${format[2]}`);
}
