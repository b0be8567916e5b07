import { compareText } from '../../base/text.ts';
import { dataset, field } from '../../input/dataset.ts';

export const CARD = 1;

// TLC's older files spell payment types out.
const PAYMENT_WORDS = {
  ...{ CRD: CARD, CRE: CARD, CREDIT: CARD },
  ...{ CSH: 2, CAS: 2, CASH: 2 },
  ...{ NOC: 3, 'NO CHARGE': 3 },
  ...{ DIS: 4, DISPUTE: 4 },
  UNK: 5,
};

const withPrefixes = (name: string): string[] => ['tpep_', 'lpep_', 'Trip_'].map((prefix) => prefix + name);

export const trips = dataset({
  name: 'trips',
  needsHeader: true,
  fields: {
    pickup_datetime: field.dateTime({ aliases: withPrefixes('pickup_datetime') }),
    dropoff_datetime: field.dateTime({ aliases: withPrefixes('dropoff_datetime') }),
    passenger_count: field.integer({ allowEmpty: true }),
    PULocationID: field.integer(),
    DOLocationID: field.integer(),
    payment_type: field.integer({ allowEmpty: true, words: PAYMENT_WORDS }),
    fare_amount: field.number({ aliases: ['Fare_Amt'] }),
    tip_amount: field.number({ aliases: ['Tip_Amt'] }),
    tolls_amount: field.number({ aliases: ['Tolls_Amt'] }),
    total_amount: field.number({ aliases: ['Total_Amt'] }),
  },
});

export const zones = dataset({
  name: 'zones',
  fields: {
    LocationID: field.integer(),
    Borough: field.text({ allowEmpty: true }),
    Zone: field.text({ allowEmpty: true }),
    service_zone: field.text({ allowEmpty: true }),
  },
});

/** `Borough/Zone` for each id. Where an id is listed twice, the smallest name stands, whichever came first. */
export function zoneNames(rows: Iterable<{ LocationID: number; Borough: string; Zone: string }>): Map<number, string> {
  const names = new Map<number, string>();
  for (const { LocationID, Borough, Zone } of rows) {
    const name = `${Borough}/${Zone}`;
    if (compareText(name, names.get(LocationID) ?? name) <= 0) names.set(LocationID, name);
  }
  return names;
}

export const PAYMENT_COLUMNS = ['payment_type', 'fare_amount', 'tip_amount', 'tolls_amount', 'total_amount'] as const;

export type Payment = Readonly<Record<(typeof PAYMENT_COLUMNS)[number], number>>;

/** A refund, or a trip whose payment was not recorded. An empty payment type reads as NaN. */
export function isAnomalous(trip: Payment): boolean {
  return (
    !trip.payment_type || trip.fare_amount < 0 || trip.tip_amount < 0 || trip.tolls_amount < 0 || trip.total_amount < 0
  );
}
