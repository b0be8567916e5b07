// The parts of a random chain. Each is written twice: `chain` with mrpipe's verbs, and `plain` with array code, which
// is the judge. Every verb takes and gives rows of { k, j, v }, so that any can follow any other. k and j are keys, and
// v is an amount.

const isNumber = (value) => typeof value === 'number' || typeof value === 'bigint';
const rankOf = (value) => {
  if (value === null) return 0;
  if (Number.isNaN(value)) return 1;
  return { boolean: 2, number: 3, bigint: 3, string: 4 }[typeof value];
};

export function compare(a, b) {
  if (rankOf(a) !== rankOf(b)) return rankOf(a) - rankOf(b);
  return typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a < b ? -1 : a > b ? 1 : 0;
}

/** As keys of a group or a sort, a number comes before the bigint that equals it. */
const compareKeys = (a, b) => compare(a, b) || Number(typeof a === 'bigint') - Number(typeof b === 'bigint');

export const by =
  (...fields) =>
  (a, b) =>
    fields.reduce((order, field) => {
      const name = field.replace('-', '');
      if (field === name) return order || compareKeys(a[name], b[name]);
      return order || compare(b[name], a[name]) || compareKeys(a[name], b[name]);
    }, 0);

function groupsOf(all, ...fields) {
  const groups = [];
  for (const row of all.toSorted(by(...fields))) {
    if (groups.length > 0 && by(...fields)(groups.at(-1)[0], row) === 0) groups.at(-1).push(row);
    else groups.push([row]);
  }
  return groups;
}

const isPresent = (value) => value !== null && !Number.isNaN(value);
const present = (group, field) => group.map((row) => row[field]).filter(isPresent);
const total = (group) => present(group, 'v').reduce((a, b) => a + b, 0);

function median(group) {
  const values = present(group, 'v').sort((a, b) => a - b);
  return values.length === 0 ? null : (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}

const both = (verb) => ({ chain: verb, plain: verb });

/** Verbs of one or two lists of rows. Those with `isOrdered` promise the order that the plain code gives. */
export const VERBS = {
  swap: both((r) => r.map(({ k, j, v }) => ({ k: j, j: k, v }))),
  filter: both((r) => r.filter((x) => x.v !== 1 && !(x.v < -5))),
  nothing: both((r) => r.filter((x) => x.v > 1000)),
  change: {
    chain: (r) => r.filter((x) => (x.j = x.k) !== 'a'),
    plain: (r) => r.map((x) => ({ ...x, j: x.k })).filter((x) => x.j !== 'a'),
  },
  account: {
    chain: (r) =>
      r.map((x, task) => {
        task.count('seen');
        return x.v === 2 ? task.reject('two') : x;
      }),
    plain: (r) => r.filter((x) => x.v !== 2),
  },
  flatMap: {
    chain: (r) =>
      r.flatMap(function* (x) {
        yield { ...x };
        if (x.v > 5) yield { ...x, v: 1 };
      }),
    plain: (r) => r.flatMap((x) => (x.v > 5 ? [x, { ...x, v: 1 }] : [x])),
  },
  mapAsync: {
    chain: (r) => r.mapAsync(async (x) => ({ ...x, j: x.k }), { concurrency: 3 }),
    plain: (r) => r.map((x) => ({ ...x, j: x.k })),
  },
  concat: both((r, other) => r.concat(other)),
  concatThree: both((r, other) => r.concat(other, r)),
  select: { chain: (r) => r.select('k', 'j', 'v'), plain: (r) => r },
  distinct: {
    isOrdered: true,
    chain: (r) => r.distinct('j', 'k').map(({ k, j }) => ({ k, j, v: 1 })),
    plain: (r) => groupsOf(r, 'j', 'k').map(([{ k, j }]) => ({ k, j, v: 1 })),
  },
  counts: {
    isOrdered: true,
    chain: (r, _, { count }) => r.groupBy('k').aggregate({ j: count('j'), v: count((x) => x.v > 0) }),
    plain: (r) =>
      groupsOf(r, 'k').map((group) => ({
        k: group[0].k,
        j: present(group, 'j').filter((j) => j !== false).length,
        v: group.filter((x) => x.v > 0).length,
      })),
  },
  firstInOrder: {
    isOrdered: true,
    chain: (r) =>
      r
        .sortBy('-v', 'j', 'k')
        .map((x) => ({ ...x }))
        .groupBy('k')
        .reduce(([{ j, v }]) => ({ j, v })),
    plain: (r) => groupsOf(r, 'k').map((group) => group.sort(by('-v', 'j'))[0]),
  },
  sum: {
    isOrdered: true,
    chain: (r, _, { sum }) => r.groupBy('k', 'j').aggregate({ v: sum('v') }),
    plain: (r) => groupsOf(r, 'k', 'j').map((group) => ({ k: group[0].k, j: group[0].j, v: total(group) })),
  },
  extremes: {
    isOrdered: true,
    chain: (r, _, { max, min }) => r.groupBy('k').aggregate({ j: max('j'), v: min((x) => x.v) }),
    plain: (r) =>
      groupsOf(r, 'k').map((group) => ({
        k: group[0].k,
        j: present(group, 'j').sort(compareKeys).at(-1) ?? null,
        v: present(group, 'v').sort(compare).at(0) ?? null,
      })),
  },
  streams: {
    isOrdered: true,
    chain: (r, _, { countDistinct, quantile }) =>
      r.groupBy('k').aggregate({ j: countDistinct('j'), v: quantile('v', 0.5) }),
    plain: (r) =>
      groupsOf(r, 'k').map((group) => ({ k: group[0].k, j: new Set(present(group, 'j')).size, v: median(group) })),
  },
  whole: {
    isOrdered: true,
    chain: (r, _, { count, countDistinct, sum }) =>
      r.groupBy().aggregate({ k: count(), j: countDistinct('k'), v: sum('v') }),
    plain: (r) => [{ k: r.length, j: new Set(present(r, 'k')).size, v: total(r) }],
  },
  reduce: {
    isOrdered: true,
    chain: (r) =>
      r
        .groupBy('k')
        .orderBy('-j', 'v')
        .reduce(function* (group) {
          let place = 0;
          for (const { j, v } of group) if (++place <= 2) yield { j, v: v === null ? null : v + place };
        }),
    plain: (r) =>
      groupsOf(r, 'k').flatMap((group) =>
        group
          .sort(by('-j', 'v'))
          .slice(0, 2)
          .map((x, i) => ({ ...x, v: x.v === null ? null : x.v + i + 1 })),
      ),
  },
  side: {
    chain: (r, other, { count }) =>
      r
        .side('n', other.groupBy().aggregate({ n: count() }), ([{ n }]) => n)
        .map((x, { side }) => ({ ...x, v: side.n })),
    plain: (r, other) => r.map((x) => ({ ...x, v: other.length })),
  },
  top: {
    isOrdered: true,
    chain: (r) => r.sortBy('-v', 'k', '-j').limit(4),
    plain: (r) => r.toSorted(by('-v', 'k', '-j')).slice(0, 4),
  },
  sort: { isOrdered: true, chain: (r) => r.sortBy('-k', 'v', 'j'), plain: (r) => r.toSorted(by('-k', 'v', 'j')) },
};

// A join is a right side, a type, and what follows it. Each side gives rows with the amount w and a key.

const fromEntries = (x) =>
  Object.fromEntries([
    ['k', x.j],
    ['w', x.v],
  ]);

/** `rows` makes the side of other rows, or of an input that needs no `map`. `on` is as `join` takes it. */
export const RIGHT_SIDES = {
  input: { on: 'k', rows: (_, { weights }) => weights },
  filteredInput: { on: 'k', rows: (_, { weights }) => weights.filter(({ w }) => w > 0) },
  literal: { on: 'k', rows: (r) => r.map(({ j, v }) => ({ k: j, w: v })) },
  rest: { on: 'k', rows: (r) => r.map(({ j: _j, v, ...rest }) => ({ ...rest, w: v })) },
  twoKeys: { on: ['k', 'j'], rows: (r) => r.map((x) => ({ k: x.k, j: x.j, w: x.v })) },
  unknown: { on: 'k', rows: (r) => r.map((x) => fromEntries(x)), isUnknown: true },
  otherName: { on: { k: 'id' }, rows: (r) => r.map(({ j, v }) => ({ w: v, id: j })) },
  mixedNames: { on: { k: 'k', j: 'id' }, rows: (r) => r.map(({ k, j, v }) => ({ id: j, w: v, k })) },
};

export const JOIN_TYPES = ['inner', 'left', 'full', 'semi', 'anti'];

const backToThree = ({ k, j, v, w }) => ({ k, j, v: w === null ? v : w });

/** Each ends in `backToThree`, by another way. One that `copies` takes whole rows, and so needs to know their fields. */
export const SEQUELS = {
  read: { chain: (r) => r.map(backToThree) },
  spread: { chain: (r) => r.map((x) => ({ ...x })).map(backToThree) },
  helper: { chain: (r) => r.map((x) => backToThree(x)) },
  sorted: { chain: (r) => r.sortBy('k').map(backToThree) },
  reduced: {
    chain: (r) =>
      r
        .groupBy('k')
        .orderBy('j', 'v', 'w')
        .reduce((group) => [...group].map(backToThree)),
    copies: true,
  },
};

const isHeavier = (left, right) => left.v > right.w;
const matches = (a, b) => isPresent(a) && compare(a, b) === 0;
const onlyFilters = (type) => type === 'semi' || type === 'anti';

/** It throws the words of the refusal, where a run must fail. */
export function plainJoin(left, right, { side, type, sequel }) {
  const { on, isUnknown } = RIGHT_SIDES[side];
  const keys = typeof on === 'string' || Array.isArray(on) ? [on].flat().map((key) => [key, key]) : Object.entries(on);
  for (const [leftKey, rightKey] of keys) {
    const sides = [present(left, leftKey), present(right, rightKey)].filter((values) => values.length > 0);
    const hasOnly = (isOfKind) => sides.some((values) => values.every(isOfKind));
    if (hasOnly(isNumber) && hasOnly((value) => typeof value === 'string')) throw new Error('can match no rows');
  }
  const isPair = (a, b) => keys.every(([leftKey, rightKey]) => matches(a[leftKey], b[rightKey]));
  if (onlyFilters(type)) {
    const hasMatch = (a) => right.some((b) => isPair(a, b) && (sequel !== 'helper' || isHeavier(a, b)));
    return left.filter((a) => hasMatch(a) === (type === 'semi'));
  }
  if (isUnknown && right.length === 0 && left.length > 0 && type !== 'inner' && SEQUELS[sequel].copies)
    throw new Error('End that side with select()');
  // Whether the left's fields are known depends on all the verbs before, so a run may be right or be refused.
  if (left.length === 0 && type === 'full' && SEQUELS[sequel].copies) throw new Error('not judged');
  const pairs = left.flatMap((a) => {
    const found = right.filter((b) => isPair(a, b));
    return found.length > 0 || type === 'inner' ? found.map((b) => ({ ...a, w: b.w })) : [{ ...a, w: null }];
  });
  const alone = type === 'full' ? right.filter((b) => !left.some((a) => isPair(a, b))) : [];
  return [...pairs, ...alone.map((b) => ({ k: null, j: null, v: null, ...b }))].map(backToThree);
}

/** A semi or anti join needs no sequel. With one of them, it has a `where` instead. */
export function chainJoin(left, right, { side, type, sequel }) {
  const { on } = RIGHT_SIDES[side];
  if (onlyFilters(type)) return left.join(right, { on, type, where: sequel === 'helper' ? isHeavier : undefined });
  return SEQUELS[sequel].chain(left.join(right, { on, type }));
}
