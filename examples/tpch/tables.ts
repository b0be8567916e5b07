import { dataset, field } from 'mrpipe';

const { date, integer, number, text } = field;

export const region = dataset({
  name: 'region',
  fields: { r_regionkey: integer(), r_name: text(), r_comment: text() },
});

export const nation = dataset({
  name: 'nation',
  fields: { n_nationkey: integer(), n_name: text(), n_regionkey: integer(), n_comment: text() },
});

export const supplier = dataset({
  name: 'supplier',
  fields: {
    s_suppkey: integer(),
    s_name: text(),
    s_address: text(),
    s_nationkey: integer(),
    s_phone: text(),
    s_acctbal: number(),
    s_comment: text(),
  },
});

export const customer = dataset({
  name: 'customer',
  fields: {
    c_custkey: integer(),
    c_name: text(),
    c_address: text(),
    c_nationkey: integer(),
    c_phone: text(),
    c_acctbal: number(),
    c_mktsegment: text(),
    c_comment: text(),
  },
});

export const part = dataset({
  name: 'part',
  fields: {
    p_partkey: integer(),
    p_name: text(),
    p_mfgr: text(),
    p_brand: text(),
    p_type: text(),
    p_size: integer(),
    p_container: text(),
    p_retailprice: number(),
    p_comment: text(),
  },
});

export const partsupp = dataset({
  name: 'partsupp',
  fields: {
    ps_partkey: integer(),
    ps_suppkey: integer(),
    ps_availqty: integer(),
    ps_supplycost: number(),
    ps_comment: text(),
  },
});

export const orders = dataset({
  name: 'orders',
  fields: {
    o_orderkey: integer(),
    o_custkey: integer(),
    o_orderstatus: text(),
    o_totalprice: number(),
    o_orderdate: date(),
    o_orderpriority: text(),
    o_clerk: text(),
    o_shippriority: integer(),
    o_comment: text(),
  },
});

export const lineitem = dataset({
  name: 'lineitem',
  fields: {
    l_orderkey: integer(),
    l_partkey: integer(),
    l_suppkey: integer(),
    l_linenumber: integer(),
    l_quantity: number(),
    l_extendedprice: number(),
    l_discount: number(),
    l_tax: number(),
    l_returnflag: text(),
    l_linestatus: text(),
    l_shipdate: date(),
    l_commitdate: date(),
    l_receiptdate: date(),
    l_shipinstruct: text(),
    l_shipmode: text(),
    l_comment: text(),
  },
});

/** What an item brings in. */
export const revenueOf = (item: { l_extendedprice: number; l_discount: number }): number =>
  item.l_extendedprice * (1 - item.l_discount);
