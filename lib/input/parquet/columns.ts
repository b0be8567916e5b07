import type { FileMetaData, SchemaElement } from 'hyparquet';
import { Failure } from '../../base/errors.ts';
import { plainNumber } from '../../base/numbers.ts';
import { isDate, isDouble, isTime } from '../cells/cell.ts';
import { wallClockOf } from '../cells/zones.ts';
import { type Field, scalarOf } from '../dataset.ts';
import { describePath, EACH, type JsonPath } from '../json/path.ts';
import { type Decoder, decoderOf, holdsInstants, holdsNumbers, holdsTimes } from './decoders.ts';
import { along, elementOf, type Leaf, leavesOf, type Nesting, pruned } from './schema.ts';
import { UnreadText } from './unread-text.ts';
import { recordedZones } from './zones.ts';

export interface NeededColumn {
  /** The field's name, which may not be the column's. */
  name: string;
  field: Field;
  /** The stored columns that it is made of. */
  leaves: { leaf: Leaf; decoder: Decoder }[];
  /** Set if it lies in a list or a map, or is a container: the part of a row that it needs, and its path there. */
  nested?: { row: Nesting; path: JsonPath; givesNumbers: boolean };
  /** Its values are times, as the file stores them, and no counts or text. */
  holdsTimes: boolean;
  isStoredAsText: boolean;
  /** Its numbers stand for texts, as `UnreadText` has them. */
  isUnreadText?: boolean;
  /** One of its numbers, as a cell that reads back as it. */
  print: (value: number) => string;
}

/** Works out how the fields of one file are read, and refuses a column that cannot be its field. */
export class ColumnPlanner {
  private zones: Map<string, string[]> | undefined;
  private readonly file: string;
  private readonly footer: FileMetaData;
  private readonly row: Nesting;

  constructor(file: string, footer: FileMetaData, row: Nesting) {
    this.file = file;
    this.footer = footer;
    this.row = row;
  }

  plan(name: string, field: Field, path: JsonPath, isUnreadText: boolean): NeededColumn {
    const passed = along(this.row, path);
    if (!passed) throw new Failure(`${this.file} no longer has the column ${describePath(path)}. Run again.`);
    const end = passed[passed.length - 1];
    this.check(name, field, path, end);
    if (end.kind === 'value' && passed.slice(0, -1).every(({ kind }) => kind === 'structure')) {
      const usual = this.decoderOf(end.leaf, field);
      const isPassedOver = isUnreadText && usual.isStoredAsText === true && elementOf(end.leaf).type === 'BYTE_ARRAY';
      const decoder = isPassedOver ? new UnreadText() : usual;
      return {
        name,
        field,
        leaves: [{ leaf: end.leaf, decoder }],
        holdsTimes: holdsTimes(elementOf(end.leaf)),
        isStoredAsText: usual.isStoredAsText === true,
        isUnreadText: isPassedOver,
        print: (value) => decoder.print(value),
      };
    }

    const row = pruned(this.row, path);
    const asText: Field = { ...scalarOf(field), kind: 'text' };
    const leaves = leavesOf(row).map((leaf) => ({ leaf, decoder: this.decoderOf(leaf, asText) }));
    const isNumber = end.kind === 'value' && holdsNumbers(elementOf(end.leaf)) && !holdsTimes(elementOf(end.leaf));
    // A number is not left as text, which a decimal comma in the file's other columns would apply to.
    const givesNumbers = isNumber && isDouble(field) && !isDate(field);
    return {
      name,
      field,
      leaves,
      nested: { row, path, givesNumbers },
      holdsTimes: false,
      isStoredAsText: !givesNumbers,
      print: plainNumber,
    };
  }

  private check(name: string, field: Field, path: JsonPath, end: Nesting): void {
    const column = describePath(path);
    const leaves = leavesOf(end);
    if (
      leaves.length === 0 ||
      leaves.some((leaf) => leaf.some(({ element }) => element.logical_type?.type === 'VARIANT'))
    ) {
      throw new Failure(
        `${this.file} has variants or empty structures in its column ${column}. Write it again as plain columns or JSON text.`,
      );
    }
    if (end.kind !== 'value' && field.kind !== 'text' && field.kind !== 'list') {
      const cure = end.kind === 'list' ? `Make ${name} a field.list()` : `Give ${name} a path into it`;
      throw new Failure(
        `${this.file} has lists or structures in its column ${column}. ${cure}: mrpipe inspect lists the paths.`,
      );
    }
    if (field.kind === 'list' && end.kind !== 'list' && !path.includes(EACH) && end.kind !== 'value') {
      throw new Failure(
        `${this.file} has no list in its column ${column}. Give ${name} a path into it: mrpipe inspect lists the paths.`,
      );
    }
    if (isTime(scalarOf(field)) && leaves.some((leaf) => holdsTimesOfDay(elementOf(leaf)))) {
      throw new Failure(
        `${this.file} has a time of day, with no date, in its column ${column}. Give ${name} a column of dates with --column.`,
      );
    }
  }

  /** An instant is read on the clocks of its field's zone, or else of the one that its writer recorded. */
  private decoderOf(leaf: Leaf, field: Field): Decoder {
    const element = elementOf(leaf);
    if (!holdsTimes(element)) return decoderOf(element, field);
    const zone = (holdsInstants(element) ? field.zone : undefined) ?? this.recordedZone(leaf);
    try {
      return decoderOf(element, field, zone ? wallClockOf(zone) : undefined);
    } catch {
      throw new Failure(
        `${this.file} has times in the zone ${zone}, which Node does not know. Write it again in another.`,
      );
    }
  }

  private recordedZone(leaf: Leaf): string | undefined {
    const column = leaf[1].element.name;
    const siblings = leavesOf(pruned(this.row, [column]));
    const zones = (this.zones ??= recordedZones(this.footer.key_value_metadata)).get(column);
    return zones?.length === siblings.length ? zones[siblings.indexOf(leaf)] : undefined;
  }
}

function holdsTimesOfDay({ logical_type, converted_type }: SchemaElement): boolean {
  return logical_type?.type === 'TIME' || converted_type?.startsWith('TIME_') === true;
}
