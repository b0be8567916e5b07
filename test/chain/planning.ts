import { compile } from '../../lib/chain/plan/compile.ts';
import { operatorsOf } from '../../lib/chain/plan/plan.ts';
import { dataset, field, job } from '../../lib/index.ts';

const MIB = 1 << 20;

const inputs = {
  sales: dataset({
    name: 'sales',
    fields: { shop: field.integer(), item: field.text(), amount: field.number(), note: field.text() },
  }),
  shops: dataset({ name: 'shops', fields: { id: field.integer(), city: field.text(), owner: field.text() } }),
  items: dataset({ name: 'items', fields: { item: field.text(), kind: field.text() } }),
};

/**
 * The first plan of a chain over those inputs, and the facts that rules go by. `sizes` are the inputs' in MiB, and
 * `stored` has the rows, bytes and fields of each store that has been measured.
 */
export function planning(build, { sizes = {}, stored = {}, ...circumstances } = {}) {
  const { plan, knowledge } = compile(job({ inputs }, build), 'test', {}, () => {});
  const facts = {
    plan: 'auto',
    joinMemory: 64 * MIB,
    inputs: Object.fromEntries(
      Object.entries({ sales: 1000, shops: 100, items: 100, ...sizes }).map(([name, size]) => [
        name,
        { bytes: size * MIB, files: 1 },
      ]),
    ),
    reducers: { light: 1, heavy: 4 },
    canMeasure: true,
    isPasted: false,
    knowledge,
    stored: new Map(Object.entries(stored).map(([store, size]) => [store, { store, ...size }])),
    ...circumstances,
  };
  return { plan, facts };
}

/** The plan after some rules, in their order. */
export function after(rules, build, circumstances) {
  const { plan, facts } = planning(build, circumstances);
  return rules.reduce((latest, rule) => rule(latest, facts), plan);
}

export const ofKind = (plan, kind) => operatorsOf(plan).filter((operator) => operator.kind === kind);
export const kindsOf = (plan) => operatorsOf(plan).map(({ kind }) => kind);
