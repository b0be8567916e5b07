import type { JoinSeen } from '../../../protocol/notes.ts';
import { lineOf, mistake } from '../../graph/faults.ts';
import { unlikeKeysFault } from '../../graph/joined-fields.ts';
import { JOIN_SIDES, type JoinNode, otherSide } from '../../graph/nodes.ts';
import type { TaskServices } from '../operator.ts';
import { KEY_KIND } from './key.ts';

/** Says why a join can match nothing, if some field of its key has only text on one side and numbers on the other. */
export function unlikeKeysIn(node: JoinNode, kinds: JoinSeen['kinds']): string | undefined {
  for (const index of node.keys[0].keys()) {
    const textSide = JOIN_SIDES.find(
      (joinSide) => kinds[joinSide][index] === KEY_KIND.text && kinds[otherSide(joinSide)][index] === KEY_KIND.number,
    );
    if (textSide !== undefined) return unlikeKeysFault(node, index, textSide);
  }
  return undefined;
}

/** Tells the launcher what this task saw of a join. Where there is none, the task judges the keys itself. */
export function reportJoin(node: JoinNode, seen: JoinSeen, { audience, note, doubt }: TaskServices): void {
  if (audience === 'launcher') return note({ kind: 'join', ...seen });
  const fault = unlikeKeysIn(node, seen.kinds);
  if (fault && audience === 'person') throw mistake(node.site, fault);
  if (fault) doubt(`${lineOf(node.site)}: in this task, ${fault}`, true);
}
