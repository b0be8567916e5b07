const TIMESTAMP_TYPE = 10;
// The fields of Arrow's tables that lead to a zone: Message.header, Schema.fields, then those of a Field and a Timestamp.
const [HEADER, FIELDS, NAME, TYPE_KIND, TYPE, CHILDREN, ZONE] = [2, 1, 0, 2, 3, 5, 1];

/**
 * By column, the zone that Arrow recorded for each of its leaves, or ''. Parquet itself keeps only instants, so pandas
 * and Polars put it in this note.
 */
export function recordedZones(notes: readonly { key: string; value?: string }[] = []): Map<string, string[]> {
  const encoded = notes.find(({ key }) => key === 'ARROW:schema')?.value;
  if (encoded === undefined) return new Map();
  const bytes = Buffer.from(encoded, 'base64');
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  const fieldOf = (table: number, index: number): number | undefined => {
    const slots = table - bytes.readInt32LE(table);
    const offset = 4 + 2 * index < bytes.readUInt16LE(slots) ? bytes.readUInt16LE(slots + 4 + 2 * index) : 0;
    return offset === 0 ? undefined : table + offset;
  };
  const textOf = (at: number | undefined): string =>
    at === undefined ? '' : bytes.toString('utf8', follow(at) + 4, follow(at) + 4 + bytes.readUInt32LE(follow(at)));

  const tablesIn = (at: number | undefined): number[] => {
    const tables: number[] = [];
    for (let i = 0; at !== undefined && i < bytes.readUInt32LE(follow(at)); i++)
      tables.push(follow(follow(at) + 4 + 4 * i));
    return tables;
  };
  const zonesOf = (field: number): string[] => {
    const children = tablesIn(fieldOf(field, CHILDREN));
    if (children.length > 0) return children.flatMap(zonesOf);
    const isTimestamp = bytes[fieldOf(field, TYPE_KIND) ?? -1] === TIMESTAMP_TYPE;
    return [isTimestamp ? textOf(fieldOf(follow(fieldOf(field, TYPE) as number), ZONE)) : ''];
  };

  const message = follow(bytes.readInt32LE() === -1 ? 8 : 4);
  const fields = tablesIn(fieldOf(follow(fieldOf(message, HEADER) as number), FIELDS));
  return new Map(fields.map((field) => [textOf(fieldOf(field, NAME)), zonesOf(field)]));
}
