import { compareText } from '../../base/text.ts';

/** `Borough/Zone` for each id. Where an id is listed twice, the smallest name stands, whichever came first. */
export function zoneNames(rows: Iterable<{ LocationID: number; Borough: string; Zone: string }>): Map<number, string> {
  const names = new Map<number, string>();
  for (const { LocationID, Borough, Zone } of rows) {
    const name = `${Borough}/${Zone}`;
    if (compareText(name, names.get(LocationID) ?? name) <= 0) names.set(LocationID, name);
  }
  return names;
}
