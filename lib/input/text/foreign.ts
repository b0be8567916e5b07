import { Failure } from '../../base/errors.ts';

/* eslint-disable no-control-regex -- signatures are binary */

const SAVE_AS_CSV = 'Save the sheet as CSV.';
const EXPORT = 'Export its table as CSV or Parquet.';
const unpack = (command: string): string => `Unpack it first (${command}), or compress it with gzip or bzip2.`;

const FOREIGN: [signature: RegExp, what: string, advice: string][] = [
  [/^PK\x03\x04[^]*(?:xl\/|\[Content_Types\]\.xml)/, 'an Excel workbook or another Office document', SAVE_AS_CSV],
  [/^PK\x03\x04[^]*opendocument/, 'an OpenDocument workbook', SAVE_AS_CSV],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook or another Office document', SAVE_AS_CSV],
  [/^PK(?:\x03\x04|\x05\x06)/, 'a zip archive', unpack('unzip')],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd', unpack('zstd -d')],
  [/^\xfd7zXZ\0/, 'compressed with xz', unpack('xz -d')],
  [/^\x04\x22\x4d\x18/, 'compressed with lz4', unpack('lz4 -d')],
  [/^\x1f\x9d/, 'compressed with compress', unpack('uncompress')],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', unpack('7z x')],
  [/^Rar!\x1a/, 'a RAR archive', unpack('unrar x')],
  [/^[^]{257}ustar(?:\0| {2}\0)/, 'a tar archive', 'Unpack it first (tar -xf), and pass the files in it.'],
  [/^\x1f\x8b|^BZh\d1AY&SY/, 'compressed twice', 'Unpack it once first.'],
  [/^PAR1\x15/, 'compressed Parquet', 'Unpack it first: Parquet has its own compression.'],
  [/^%PDF-/, 'a PDF document', 'Find the table as CSV.'],
  [/^SQLite format 3/, 'an SQLite database', EXPORT],
  [/^ARROW1\0|^FEA1\0/, 'an Arrow (Feather) file', EXPORT],
  [/^Obj\x01/, 'an Avro file', EXPORT],
  [/^ORC[\0-\x08\x11\n][^]*\0/, 'an ORC file', EXPORT],
  [/^SEQ[\x01-\x06]/, 'a Hadoop SequenceFile', 'Turn it into text first (hadoop fs -text).'],
  [/^\xff\xfe\0\0|^\0\0\xfe\xff/, 'UTF-32 text', 'Save it as UTF-8.'],
];

const FOREIGN_TEXT: typeof FOREIGN = [
  [/^(?:\[\s*)*\{\s*(?:"[^"\n]*"\s*:|\})|^\[\s*(?:\[|\]\s*$)/, 'JSON', 'Turn it into CSV first (jq has @csv).'],
  [/^<(?:!doctype html|html)/i, 'a web page', 'If it was downloaded, fetch the raw file instead.'],
  [/^<(?:\?xml|table)/i, 'XML or HTML', EXPORT],
  [/^\{\\rtf/, 'rich text', 'Save it as plain text.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the file itself (git lfs pull).'],
];

/** Refuses, by name, a binary format that is not read. */
export function refuseForeign(head: Buffer, name: string): void {
  refuse(FOREIGN, head.toString('latin1', 0, 4096), name);
}

/** Refuses decoded text that is no table. */
export function refuseForeignText(head: string, name: string): void {
  const start = head.slice(0, 4096).trimStart();
  refuse(FOREIGN_TEXT, start, name);
  // Fixed-width exports pad with NUL, so that alone proves nothing.
  const controls = start.match(/[\x01-\x08\x0e-\x19]/g)?.length ?? 0;
  if (controls > 16 + start.length / 50 || /^\0{16}/.test(start)) {
    throw new Failure(`${name} is not text or Parquet, or has a delimiter that mrpipe does not read. ${EXPORT}`);
  }
}

function refuse(formats: typeof FOREIGN, start: string, name: string): void {
  const format = formats.find(([signature]) => signature.test(start));
  if (format) throw new Failure(`${name} is ${format[1]}, which mrpipe does not read. ${format[2]}`);
}
