import type { Facts, Plan, Rule } from './plan.ts';
import { checkPlan } from './rules/check-plan.ts';
import { chooseReducers } from './rules/choose-reducers.ts';
import { dropFieldLists } from './rules/drop-field-lists.ts';
import { dropUnmatchedRows } from './rules/drop-unmatched.ts';
import { holdEitherSide, holdSmallerSide } from './rules/join-in-mapper.ts';
import { limitTables } from './rules/limit-tables.ts';
import { sendOnlyFieldsRead } from './rules/only-fields-read.ts';
import { shuffleInTask } from './rules/shuffle-in-task.ts';
import { storeInBlocks } from './rules/store-in-blocks.ts';

/** The rules, in their order. A side that was too large to hold may fit once the other's keys have filtered it. */
export const RULES: readonly Rule[] = [
  dropFieldLists,
  holdSmallerSide,
  dropUnmatchedRows,
  holdEitherSide,
  dropUnmatchedRows,
  holdEitherSide,
  limitTables,
  chooseReducers,
  shuffleInTask,
  sendOnlyFieldsRead,
  storeInBlocks,
  checkPlan,
];

const BY_SIZE: readonly Rule[] = [holdSmallerSide, holdEitherSide, dropUnmatchedRows];

/** The rules of each choice of `--plan`. */
export const RULES_OF: Record<Facts['plan'], readonly Rule[]> = {
  auto: RULES,
  plain: RULES.filter((rule) => !BY_SIZE.includes(rule)),
  built: [chooseReducers, checkPlan],
};

export function rewritten(plan: Plan, facts: Facts, rules: readonly Rule[]): Plan {
  return rules.reduce((latest, rule) => rule(latest, facts), plan);
}
