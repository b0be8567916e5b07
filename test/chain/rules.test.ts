import { LEFT, RIGHT } from '../../lib/chain/graph/nodes.ts';
import { withOperators } from '../../lib/chain/plan/plan.ts';
import { RULES } from '../../lib/chain/plan/rules.ts';
import { checkPlan } from '../../lib/chain/plan/rules/check-plan.ts';
import { chooseReducers } from '../../lib/chain/plan/rules/choose-reducers.ts';
import { dropFieldLists } from '../../lib/chain/plan/rules/drop-field-lists.ts';
import { dropUnmatchedRows } from '../../lib/chain/plan/rules/drop-unmatched.ts';
import { holdEitherSide, holdSmallerSide } from '../../lib/chain/plan/rules/join-in-mapper.ts';
import { limitTables } from '../../lib/chain/plan/rules/limit-tables.ts';
import { sendOnlyFieldsRead } from '../../lib/chain/plan/rules/only-fields-read.ts';
import { shuffleInTask } from '../../lib/chain/plan/rules/shuffle-in-task.ts';
import { storeInBlocks } from '../../lib/chain/plan/rules/store-in-blocks.ts';
import { count, sum } from '../../lib/index.ts';
import { after, kindsOf, ofKind, planning } from './planning.ts';

const on = { shop: 'id' };
const total = (rows) => rows.groupBy().aggregate({ total: sum('amount') });
const joined =
  (type) =>
  ({ sales, shops }) =>
    total(sales.join(shops, { on, type }));
const shopsOf = (rows, bytes) => ({ rows, bytes, fields: ['id', 'city', 'owner'] });

describe('a small side is joined in the mapper', () => {
  test.each(['inner', 'left', 'semi', 'anti'])('a small file on the right of a %s join is held at once', (type) => {
    const plan = after([holdSmallerSide], joined(type), { sizes: { shops: 1 } });
    expect(kindsOf(plan)).toEqual(['input', 'input', 'map-side join', 'aggregate']);
    expect(ofKind(plan, 'map-side join')).toMatchObject([{ held: RIGHT }]);
  });

  test('only an inner join holds its left side, and a full join holds neither', () => {
    const held = (type, sizes) => ofKind(after([holdSmallerSide], joined(type), { sizes }), 'map-side join');
    expect(held('inner', { sales: 1 })).toMatchObject([{ held: LEFT }]);
    for (const type of ['left', 'semi', 'anti']) expect(held(type, { sales: 1 })).toEqual([]);
    expect(held('full', { sales: 1, shops: 1 })).toEqual([]);
  });

  test('any other side is stored, and the join waits for its size', () => {
    const plan = after([holdSmallerSide], joined('inner'));
    expect(ofKind(plan, 'store')).toMatchObject([{ id: 'join-3-right' }]);
    expect(ofKind(plan, 'shuffle join')).toMatchObject([{ waitsFor: 'join-3-right' }]);
  });

  test('a side that proves small is held, and one that proves large is not', () => {
    const kinds = (size) => kindsOf(after([holdSmallerSide], joined('left'), { stored: { 'join-3-right': size } }));
    expect(kinds(shopsOf(1000, 1 << 20))).toContain('map-side join');
    expect(kinds(shopsOf(1000, 65 << 20))).toContain('shuffle join');
    // The index counts too.
    expect(kinds(shopsOf(10_000_000, 40 << 20))).toContain('shuffle join');
  });

  test('the other side is tried once the first has proved too large', () => {
    const stored = { 'join-3-right': shopsOf(1e7, 1e9) };
    const plan = after([holdSmallerSide, holdEitherSide], joined('inner'), { stored });
    expect(ofKind(plan, 'shuffle join')).toMatchObject([{ waitsFor: 'join-3-left' }]);
  });

  test('where nothing can be measured, the size of the file decides', () => {
    const kinds = (shops) => kindsOf(after(RULES, joined('inner'), { sizes: { shops }, canMeasure: false }));
    expect(kinds(10)).toEqual(['input', 'input', 'map-side join', 'aggregate']);
    expect(kinds(20)).toEqual(['input', 'input', 'shuffle join', 'aggregate']);
  });

  test('a side whose callback can count is stored, lest every task count it', () => {
    const build = ({ sales, shops }) => {
      const counted = shops.filter((_, task) => task.count('shops') ?? true);
      return total(sales.join(counted, { on }));
    };
    expect(kindsOf(after([holdSmallerSide], build, { sizes: { shops: 1 } }))).toContain('store');
  });

  test('a join whose order reaches the result keeps its shuffle', () => {
    const plan = after([holdSmallerSide], ({ sales, shops }) => sales.join(shops, { on }), { sizes: { shops: 1 } });
    expect(kindsOf(plan)).toEqual(['input', 'input', 'shuffle join']);
  });
});

describe('rows that cannot match are not shuffled', () => {
  const stored = { 'join-3-right': shopsOf(1e7, 1e8) };
  const filters = (type, more) => ofKind(after([dropUnmatchedRows], joined(type), { stored, ...more }), 'key filter');

  test.each(['inner', 'semi'])("the smaller side's keys filter the larger of a %s join", (type) => {
    expect(filters(type)).toMatchObject([{ joinSide: LEFT, loads: ['join-3-right'], keys: 1e7 }]);
  });

  test.each(['left', 'anti', 'full'])('the left side of a %s join keeps all its rows', (type) => {
    expect(filters(type)).toEqual([]);
  });

  test('sides of a size, and more keys than a filter can hold, get none', () => {
    expect(filters('inner', { sizes: { shops: 1000 } })).toEqual([]);
    expect(filters('inner', { stored: { 'join-3-right': shopsOf(1e8, 1e9) } })).toEqual([]);
  });
});

test('the tables of two joins share a task only if they fit it together', () => {
  const build = ({ sales, shops, items }) => total(sales.join(shops, { on }).join(items, { on: 'item' }));
  const stores = (size) => {
    const plan = after([holdSmallerSide, limitTables], build, {
      sizes: { shops: size, items: size },
      canMeasure: false,
    });
    expect(ofKind(plan, 'map-side join')).toHaveLength(2);
    return ofKind(plan, 'store').map(({ id }) => id);
  };
  expect(stores(5)).toEqual([]);
  expect(stores(10)).toEqual([expect.stringMatching(/-before$/)]);
});

describe('a shuffle is not repeated', () => {
  const inTask = (build, kind = 'aggregate') =>
    ofKind(after([chooseReducers, shuffleInTask], build), kind).map(({ isInTask = false }) => isInTask);
  const byFields =
    (type, ...fields) =>
    ({ sales, shops }) =>
      sales
        .join(shops, { on, type })
        .groupBy(...fields)
        .aggregate({ n: count() });

  test("groups that include a join's key are whole in its reducer", () => {
    expect(inTask(byFields('inner', 'city', 'shop'))).toEqual([true]);
    expect(inTask(byFields('inner', 'id'))).toEqual([true]);
    expect(inTask(byFields('inner', 'city'))).toEqual([false]);
  });

  test("a missing side's key is null in every reducer", () => {
    expect(inTask(byFields('left', 'shop'))).toEqual([true]);
    expect(inTask(byFields('left', 'id'))).toEqual([false]);
    expect(inTask(byFields('full', 'shop'))).toEqual([false]);
  });

  test('a key is followed through a map that renames it, and lost in one that changes it', () => {
    const through =
      (fn) =>
      ({ sales, shops }) =>
        sales.join(shops, { on }).map(fn).groupBy('k').aggregate({ n: count() });
    expect(inTask(through((row) => ({ k: row.shop })))).toEqual([true]);
    expect(inTask(through((row) => ({ k: row.shop % 2 })))).toEqual([false]);
  });

  test('a single reducer sorts its own rows', () => {
    const build = ({ sales }) => sales.groupBy('item').aggregate({ n: count() }).sortBy('-n');
    expect(inTask(build, 'sort')).toEqual([true]);
  });
});

describe('only fields that are read are shuffled', () => {
  const sends = (build) =>
    ofKind(after([sendOnlyFieldsRead], build), 'shuffle join')[0].sides.map((side) => side.sends);
  const filtered =
    (fn) =>
    ({ sales, shops }) =>
      total(sales.join(shops, { on }).filter(fn));

  test("a callback's text tells which", () => {
    expect(sends(filtered((row) => row.city === 'Oslo'))).toEqual([
      ['shop', 'amount'],
      ['id', 'city'],
    ]);
  });

  test('a callback that hands its row on may read any', () => {
    expect(sends(filtered((row) => JSON.stringify(row).includes('Oslo')))).toEqual([
      ['shop', 'item', 'amount', 'note'],
      ['id', 'city', 'owner'],
    ]);
  });

  test('a select is left to the reader, unless the order of its fields can be seen', () => {
    const isIdle = (end) =>
      ofKind(
        after([sendOnlyFieldsRead], ({ sales }) => end(sales.select('amount', 'shop'))),
        'stage',
      )[0].isIdle;
    expect([isIdle(total), isIdle((rows) => rows.map(Object.values))]).toEqual([true, false]);
  });

  test('an input is told which of its columns no one reads', () => {
    const inputs = ofKind(after([sendOnlyFieldsRead], joined('inner')), 'input');
    expect(inputs.map(({ unread }) => unread)).toEqual([
      ['item', 'note'],
      ['city', 'owner'],
    ]);
  });
});

test("no step lists a missing side's fields where a callback's text shows them", () => {
  const aggregates = (fn) =>
    ofKind(
      after([dropFieldLists], ({ sales, shops }) => sales.join(shops.map(fn), { on: 'shop', type: 'left' })),
      'aggregate',
    );
  expect(aggregates((shop) => ({ shop: shop.id, city: shop.city }))).toHaveLength(0);
  expect(aggregates((shop) => JSON.parse(shop.city))).toHaveLength(1);
});

test('a shuffle gets one reducer if it has one group, or if its rows are few and must be in order', () => {
  const reducers = (build) => ofKind(after([chooseReducers], build), 'aggregate').map((each) => each.reducers);
  const byItem = ({ sales }) => sales.groupBy('item').aggregate({ amount: sum('amount') });
  expect(reducers(byItem)).toEqual([1]);
  expect(reducers((inputs) => total(byItem(inputs)))).toEqual([4, 1]);
});

test('rows are stored in blocks, but not for a side input', () => {
  const inBlocks = (build) => ofKind(after([storeInBlocks], build), 'store').map((store) => store.inBlocks ?? false);
  expect(inBlocks(({ sales }) => total(sales.concat(sales)))).toEqual([true]);
  expect(inBlocks(({ sales, shops }) => total(sales.side('shops', shops.filter(Boolean), Array.from)))).toEqual([
    false,
  ]);
});

test('a plan that would give a wrong result is refused', () => {
  const { plan, facts } = planning(joined('left'), { sizes: { shops: 1 } });
  const held = holdSmallerSide(plan, facts);
  const [join] = ofKind(held, 'map-side join');
  const [aggregate] = ofKind(held, 'aggregate');
  expect(checkPlan(held, facts)).toBe(held);
  expect(() => checkPlan(withOperators(held, { ...join, held: LEFT }), facts)).toThrow('unmatched rows are wanted');
  expect(() => checkPlan(withOperators(held, { ...aggregate, isInTask: true }), facts)).toThrow('share of its groups');
});

test('no rule changes the plan that it is given', () => {
  const { plan, facts } = planning(joined('inner'), { stored: { 'join-3-right': shopsOf(1e7, 1e8) } });
  RULES.reduce((latest, rule) => {
    const before = JSON.stringify(latest);
    const rewritten = rule(latest, facts);
    expect(JSON.stringify(latest)).toBe(before);
    return rewritten;
  }, plan);
});
