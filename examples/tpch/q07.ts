import { job, sum, timeOf, yearOf } from 'mrpipe';
import { customer, lineitem, nation, orders, revenueOf, supplier } from './tables.ts';

const [from, to] = [timeOf('1995-01-01'), timeOf('1997-01-01')];

// The trade between France and Germany, in each direction and year.
export default job(
  { inputs: { supplier, lineitem, orders, customer, nation } },
  ({ supplier, lineitem, orders, customer, nation }) => {
    const partners = nation.filter(({ n_name }) => n_name === 'FRANCE' || n_name === 'GERMANY');
    const sellers = supplier.join(
      partners.map((each) => ({ s_nationkey: each.n_nationkey, supp_nation: each.n_name })),
      { on: 's_nationkey' },
    );
    const buyers = customer.join(
      partners.map((each) => ({ c_nationkey: each.n_nationkey, cust_nation: each.n_name })),
      { on: 'c_nationkey' },
    );
    return lineitem
      .filter((item) => item.l_shipdate >= from && item.l_shipdate < to)
      .join(sellers, { on: { l_suppkey: 's_suppkey' } })
      .join(orders, { on: { l_orderkey: 'o_orderkey' } })
      .join(buyers, { on: { o_custkey: 'c_custkey' } })
      .filter((sale) => sale.supp_nation !== sale.cust_nation)
      .map((sale) => ({ ...sale, l_year: yearOf(sale.l_shipdate) }))
      .groupBy('supp_nation', 'cust_nation', 'l_year')
      .aggregate({ revenue: sum(revenueOf) });
  },
);
