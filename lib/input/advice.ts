import type { Reject } from '../protocol/notes.ts';

/** A line to add to a run's failure that names the flag or the rule under which a reject might be read, or ''. */
export function adviceFor(reject: Pick<Reject, 'column' | 'reason' | 'text'>): string {
  const advice = cureOf(reject);
  return advice === undefined ? '' : `\n${advice}`;
}

function cureOf({ column, reason, text }: Pick<Reject, 'column' | 'reason' | 'text'>): string | undefined {
  const isMisshapen = /^\d+ cells?, where a row/.test(reason);
  const comment = /^(?:#|%|\/\/)/.exec(text)?.[0];
  if (comment !== undefined && reason !== 'empty' && (isMisshapen || column !== null || /JSON|quote/.test(reason))) {
    return `If such lines are comments, pass --comment '${comment}'.`;
  }
  if (isMisshapen)
    return 'If the file was cut at the wrong places, pass --delimiter or --quoting. mrpipe inspect shows how it is read.';
  if (column === null) return undefined;
  const ownJob = (cure: string): string => `In a job of your own, ${cure}.`;
  if (reason === 'empty') return ownJob(`allowEmpty: true lets the field ${column} be empty`);
  if (/^item \d+ is empty$/.test(reason))
    return ownJob(`allowEmpty: true on the item of ${column} lets items be empty`);
  if (/not a date(?: and time)?$/.test(reason))
    return ownJob(`a format such as '%d.%m.%Y' says how ${column} is written`);
  return undefined;
}
