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
