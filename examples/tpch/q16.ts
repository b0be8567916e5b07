import { countDistinct, job } from 'mrpipe';
import { part, partsupp, supplier } from './tables.ts';

const SIZES = [49, 14, 23, 45, 19, 3, 36, 9];

// How many suppliers with no complaints offer each kind of part.
export default job({ inputs: { partsupp, part, supplier } }, ({ partsupp, part, supplier }) => {
  const wanted = part.filter(
    (each) => each.p_brand !== 'Brand#45' && !each.p_type.startsWith('MEDIUM POLISHED') && SIZES.includes(each.p_size),
  );
  const blamed = supplier.filter((each) => /Customer.*Complaints/.test(each.s_comment));
  return partsupp
    .join(wanted, { on: { ps_partkey: 'p_partkey' } })
    .join(blamed, { on: { ps_suppkey: 's_suppkey' }, type: 'anti' })
    .groupBy('p_brand', 'p_type', 'p_size')
    .aggregate({ supplier_cnt: countDistinct('ps_suppkey') })
    .sortBy('-supplier_cnt', 'p_brand', 'p_type', 'p_size');
});
