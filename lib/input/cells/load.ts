import { type Field, scalarOf } from '../dataset.ts';
import { lateReaders } from './cell.ts';

/** Loads what `cellReader` needs for some fields, beyond what every job does. Await it before their cells are read. */
export async function loadReaders(fields: Readonly<Record<string, Field>>): Promise<void> {
  for (const field of Object.values(fields)) {
    const { format, zone } = scalarOf(field);
    if (format !== undefined) lateReaders.format ??= (await import('./strptime.ts')).formatReader;
    if (zone !== undefined) lateReaders.zone ??= (await import('./zones.ts')).zoneRule;
    if (field.kind !== 'list' || lateReaders.list) continue;
    const { listReader, itemsInDoubt } = await import('./list.ts');
    lateReaders.list = listReader;
    lateReaders.itemsInDoubt = itemsInDoubt;
  }
}
