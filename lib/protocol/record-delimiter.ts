// A job's record delimiter travels under a name of our own. Under Hadoop's, it would also cut the records that steps
// pass on. It is encoded, as a control character may not survive the job's XML file.
const PROPERTY = 'mrpipe.task.record.delimiter';

export function delimiterProperty(delimiter: string): Record<string, string> {
  return { [PROPERTY]: Buffer.from(delimiter).toString('base64url') };
}

/** The text that ends a record of plain lines, besides a line's own end, if the launcher named one. */
export function recordDelimiterIn(env: Readonly<Record<string, string | undefined>>): string | undefined {
  const encoded = env[PROPERTY.replaceAll('.', '_')];
  return encoded ? Buffer.from(encoded, 'base64url').toString() : undefined;
}
