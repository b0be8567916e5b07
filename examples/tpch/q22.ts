import { count, job, mean, sum } from 'mrpipe';
import { customer, orders } from './tables.ts';

const CODES = ['13', '31', '23', '29', '30', '18', '17'];

// The customers of seven countries who have a good balance and no order.
export default job({ inputs: { customer, orders } }, ({ customer, orders }) => {
  const chosen = customer
    .map(({ c_custkey, c_phone, c_acctbal }) => ({ c_custkey, cntrycode: c_phone.slice(0, 2), c_acctbal }))
    .filter(({ cntrycode }) => CODES.includes(cntrycode));
  const usual = chosen
    .filter(({ c_acctbal }) => c_acctbal > 0)
    .groupBy()
    .aggregate({ balance: mean('c_acctbal') });
  return chosen
    .side('usual', usual, ([{ balance }]) => balance ?? 0)
    .filter(({ c_acctbal }, { side }) => c_acctbal > side.usual)
    .join(orders, { on: { c_custkey: 'o_custkey' }, type: 'anti' })
    .groupBy('cntrycode')
    .aggregate({ numcust: count(), totacctbal: sum('c_acctbal') });
});
