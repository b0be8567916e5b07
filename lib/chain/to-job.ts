import type { Job } from '../job/job.ts';
import { readsOf, sidesOf } from '../job/plan.ts';
import { encodeColumns } from '../protocol/task-environment.ts';
import { roundedFieldOf } from './compile.ts';
import { type ShuffleNode, valueStreamsOf } from './nodes.ts';
import { columnNamesOf, type Expected, shapeSeen } from './result.ts';
import { type Built, resultFieldsOf } from './task.ts';

/** What a run has learnt that makes another needed. */
interface Revision {
  names?: readonly string[];
  hasOneReducer?: boolean;
}

/** A chain as an ordinary job. */
export function jobOf(built: Built, revision: Revision = {}): Job {
  const { chain, name, compiled } = built;
  const { last, order } = compiled;
  const { origin } = last;
  const { names = resultFieldsOf(compiled), hasOneReducer } = revision;
  const steps = compiled.steps.map((step) => ({
    ...step,
    ...(revision.names && { env: encodeColumns(revision.names) }),
    ...(hasOneReducer && step === compiled.steps.at(-1) && { reducers: 1 }),
  }));
  const expected: Expected = {
    ...{ site: chain.site, declared: chain.columns, names, order: order ?? [] },
    keys: order?.map((field) => field.name) ?? [],
    roundedField: origin.verb === 'sortBy' && order ? roundedFieldOf(origin, chain.columns) : undefined,
  };
  const job: Job = {
    name,
    summary: chain.summary ?? `A chain of ${steps.length === 1 ? 'one step' : `${steps.length} steps`}`,
    ...{ inputs: chain.inputs, options: chain.options, steps, order: [] },
    columns: Object.fromEntries((names ?? []).map((column) => [column, chain.columns[column] ?? 'text'])),
    // Only an aggregate of flat states leaves its reducers little to do.
    heavy: compiled.scripts.some(({ branches }) =>
      branches.some(({ sink }) => sink.kind === 'shuffle' && sendsEachRow(sink.node)),
    ),
    // The columns may no longer show the order of the groups, so several reducers' rows are merged by a last step.
    ranking: order ? undefined : { onlyToMerge: true },
    settle(seen, reducers) {
      const found = columnNamesOf(seen, expected);
      const { shape, canMerge } = shapeSeen(seen, expected);
      const printers = seen.filter((each) => !each.isFirstOfConcat);
      // Rows that were sorted as they print were keyed by the columns of whichever row their task saw first.
      const lists = printers.flatMap((each) =>
        origin.verb === 'sortBy' && origin.implicit ? each.fieldLists : [each.names],
      );
      if (!names && lists.some((list) => JSON.stringify(list) !== JSON.stringify(found))) {
        const reason = "The result's rows do not all have the same fields in the same order";
        return { again: jobOf(built, { ...revision, names: found }), reason };
      }
      if (canMerge || (steps[steps.length - 1].reducers ?? reducers) === 1) return { shape };
      const reason = "The result is ordered by values that print alike, so several reducers' rows cannot be merged";
      return { again: jobOf(built, { ...revision, hasOneReducer: true }), reason };
    },
  };
  const used = steps.flatMap((step) => [...readsOf(job, step), ...sidesOf(step)]);
  return { ...job, optional: Object.keys(chain.inputs).filter((input) => !used.includes(input)) };
}

function sendsEachRow(node: ShuffleNode): boolean {
  if (node.verb === 'aggregate') return valueStreamsOf(node).length > 0;
  return node.verb !== 'sortBy' || node.limit === undefined;
}
