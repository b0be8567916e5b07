export const PAYMENT_COLUMNS = ['payment_type', 'fare_amount', 'tip_amount', 'tolls_amount', 'total_amount'] as const;

export type Payment = Readonly<Record<(typeof PAYMENT_COLUMNS)[number], number>>;

/** A refund, or a trip whose payment was not recorded. An empty payment type reads as NaN. */
export function isAnomalous(trip: Payment): boolean {
  return (
    !trip.payment_type || trip.fare_amount < 0 || trip.tip_amount < 0 || trip.tolls_amount < 0 || trip.total_amount < 0
  );
}
