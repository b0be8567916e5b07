import fc from 'fast-check';

// Random chains as data, each verb with the source text of the chain and with plain array code that does the same.
// Every verb takes and gives rows of { k, j, v }, so that any can follow any other. k and j are keys, and v an amount.

const AWKWARD_KEYS = [
  ...[null, true, false, '', ' ', 'a', 'A', 'a\tb', 'a\nb', 'a\r', '\\t', '\\', '\0', '\x01\\!', '$1', '@1', "'", '1'],
  ...[
    'é',
    '\uffff',
    '😀',
    '__proto__',
    0,
    1,
    -1,
    9,
    10,
    -10,
    0.5,
    -0.25,
    1e21,
    1e-7,
    -1e30,
    12345678901234567890n,
    -3n,
  ],
];

export const rows = fc.uniqueArray(fc.constantFrom(...AWKWARD_KEYS), { minLength: 1, maxLength: 5 }).chain((keys) =>
  fc.array(
    fc.record(
      {
        k: fc.constantFrom(...keys),
        j: fc.constantFrom(...keys),
        // Quarters add up exactly, so the plain code needs no exact sum of its own.
        v: fc.oneof({ weight: 5, arbitrary: fc.integer({ min: -40, max: 40 }).map((n) => n / 4) }, fc.constant(null)),
      },
      { noNullPrototype: true },
    ),
    { maxLength: 14, size: 'max' },
  ),
);

const rankOf = (value) => (value === null ? 0 : { boolean: 1, number: 2, bigint: 2, string: 3 }[typeof value]);

export function compare(a, b) {
  if (rankOf(a) !== rankOf(b)) return rankOf(a) - rankOf(b);
  return typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a < b ? -1 : a > b ? 1 : 0;
}

const by =
  (...fields) =>
  (a, b) =>
    fields.reduce((order, field) => {
      const name = field.replace('-', '');
      return order || (field === name ? compare(a[name], b[name]) : compare(b[name], a[name]));
    }, 0);

function groupsOf(all, ...fields) {
  const groups = [];
  for (const row of all.toSorted(by(...fields))) {
    if (groups.length > 0 && by(...fields)(groups.at(-1)[0], row) === 0) groups.at(-1).push(row);
    else groups.push([row]);
  }
  return groups;
}

const present = (group, field) => group.map((row) => row[field]).filter((value) => value !== null);
const total = (group) => present(group, 'v').reduce((a, b) => a + b, 0);

function median(group) {
  const values = present(group, 'v').sort((a, b) => a - b);
  return values.length === 0 ? null : (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}

function joined(left, right, type) {
  const matches = (a, b) => a.k !== null && a.k === b.k;
  const pairs = left.flatMap((a) => {
    const found = right.filter((b) => matches(a, b));
    return found.length > 0 || type === 'inner' ? found.map((b) => ({ ...a, w: b.w })) : [{ ...a, w: null }];
  });
  const alone = type === 'full' ? right.filter((b) => !left.some((a) => matches(a, b))) : [];
  return [...pairs, ...alone.map(({ k, w }) => ({ k, j: null, v: null, w }))];
}

const joinOf = (type) => [
  `(r) => r.join(r.filter((x) => x.v > 0).map(({ j, v }) => ({ k: j, w: v })), { on: 'k', type: '${type}' })
     .map(({ k, j, v, w }) => ({ k, j, v: w === null ? v : w }))`,
  (r) =>
    joined(
      r,
      r.filter((x) => x.v > 0).map(({ j, v }) => ({ k: j, w: v })),
      type,
    ).map(({ k, j, v, w }) => ({ k, j, v: w ?? v })),
];

const VERBS = {
  swap: ['(r) => r.map(({ k, j, v }) => ({ k: j, j: k, v }))', (r) => r.map(({ k, j, v }) => ({ k: j, j: k, v }))],
  filter: ['(r) => r.filter((x) => x.v !== 1 && !(x.v < -5))', (r) => r.filter((x) => x.v !== 1 && !(x.v < -5))],
  flatMap: [
    '(r) => r.flatMap(function* (x) { yield x; if (x.v > 5) yield { ...x, v: 1 }; })',
    (r) => r.flatMap((x) => (x.v > 5 ? [x, { ...x, v: 1 }] : [x])),
  ],
  mapAsync: [
    '(r) => r.mapAsync(async (x) => ({ ...x, j: x.k }), { concurrency: 3 })',
    (r) => r.map((x) => ({ ...x, j: x.k })),
  ],
  concat: ['(r) => r.concat(r.filter((x) => x.v > 0))', (r) => [...r, ...r.filter((x) => x.v > 0)]],
  sum: [
    "(r) => r.groupBy('k', 'j').aggregate({ v: sum('v') })",
    (r) => groupsOf(r, 'k', 'j').map((group) => ({ k: group[0].k, j: group[0].j, v: total(group) })),
  ],
  extremes: [
    "(r) => r.groupBy('k').aggregate({ j: max('j'), v: min((x) => x.v) })",
    (r) =>
      groupsOf(r, 'k').map((group) => ({
        k: group[0].k,
        j: present(group, 'j').sort(compare).at(-1) ?? null,
        v: present(group, 'v').sort(compare).at(0) ?? null,
      })),
  ],
  streams: [
    "(r) => r.groupBy('k').aggregate({ j: countDistinct('j'), v: quantile('v', 0.5) })",
    (r) => groupsOf(r, 'k').map((group) => ({ k: group[0].k, j: new Set(present(group, 'j')).size, v: median(group) })),
  ],
  whole: [
    "(r) => r.groupBy().aggregate({ k: count(), j: countDistinct('k'), v: sum('v') })",
    (r) => [{ k: r.length, j: new Set(present(r, 'k')).size, v: total(r) }],
  ],
  reduce: [
    `(r) => r.groupBy('k').orderBy('-j', 'v').reduce(function* (group) {
       let place = 0;
       for (const { j, v } of group) if (++place <= 2) yield { j, v: v === null ? null : v + place };
     })`,
    (r) =>
      groupsOf(r, 'k').flatMap((group) =>
        group
          .sort(by('-j', 'v'))
          .slice(0, 2)
          .map((x, i) => ({ ...x, v: x.v === null ? null : x.v + i + 1 })),
      ),
  ],
  inner: joinOf('inner'),
  left: joinOf('left'),
  full: joinOf('full'),
  side: [
    "(r) => r.side('n', r.groupBy().aggregate({ n: count() }), ([{ n }]) => n).map((x, { side }) => ({ ...x, v: side.n }))",
    (r) => r.map((x) => ({ ...x, v: r.length })),
  ],
  top: ["(r) => r.sortBy('-v', 'k', '-j').limit(4)", (r) => r.toSorted(by('-v', 'k', '-j')).slice(0, 4)],
  sort: ["(r) => r.sortBy('-k', 'v', 'j')", (r) => r.toSorted(by('-k', 'v', 'j'))],
};

/** These promise the order that the plain code gives. */
const ORDERED = ['sum', 'extremes', 'streams', 'whole', 'reduce', 'top', 'sort'];

export const chains = fc.array(fc.constantFrom(...Object.keys(VERBS)), { minLength: 1, maxLength: 4 });

/** A function of rows, as source text that needs the aggregators in scope. */
export const sourceOf = (names) =>
  `(rows) => [${names.map((name) => VERBS[name][0]).join(',\n')}].reduce((r, verb) => verb(r), rows)`;

export const plainResult = (names, given) => names.reduce((r, name) => VERBS[name][1](r), given);

export const promisesOrder = (names) => ORDERED.includes(names.at(-1));

export const inOneOrder = (result) => result.toSorted(by('k', 'j', 'v'));
