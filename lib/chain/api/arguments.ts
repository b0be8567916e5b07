import { nearest } from '../../base/nearest.ts';
import { shown } from '../encoding/values.ts';
import { type CallSite, callSiteOf, mistake } from '../graph/faults.ts';
import type { Node, SortField } from '../graph/nodes.ts';

// A job is compiled with no type check, so each verb checks its arguments again.

/** Runs the checks of a call of `verb`, puts the user's line before what they refuse, and returns that line. */
export function checkedCall(verb: (...args: never[]) => unknown, check: () => void): CallSite {
  const site = callSiteOf(verb);
  try {
    check();
  } catch (error) {
    throw mistake(site, (error as Error).message);
  }
  return site;
}

export function nodeOf(rows: unknown, verb: string, site: CallSite): Node {
  const { node, keys } = (rows ?? {}) as { node?: Node; keys?: unknown };
  if (node?.verb) return node;
  const found = Array.isArray(keys) ? 'groups. Add aggregate() or reduce()' : shown(rows);
  throw mistake(site, `${verb}() needs the rows of a chain, and got ${found}.`);
}

/** What every node has. */
export function after<Fields extends readonly string[] | undefined = undefined>(
  parents: Node[],
  site: CallSite,
  fields?: Fields,
): Pick<Node, 'parents' | 'site' | 'sideInputs'> & { fields: Fields } {
  const sideInputs = Object.assign(
    {},
    ...parents.toReversed().map((parent) => parent.sideInputs),
  ) as Node['sideInputs'];
  return { parents, site, fields: fields as Fields, sideInputs };
}

export function checkFields(names: readonly unknown[], { fields }: Node, verb: string, site: CallSite): void {
  for (const [index, name] of names.entries()) {
    if (Array.isArray(name)) throw mistake(site, `${verb}() takes each field as an argument of its own, not a list.`);
    if (typeof name !== 'string') {
      throw mistake(site, `${verb}() takes the names of fields, not ${shown(name)}. Make the field with map() first.`);
    }
    if (names.indexOf(name) < index) throw mistake(site, `${verb}() names "${name}" twice.`);
    if (fields && !fields.includes(name)) {
      throw mistake(site, `${verb}() names "${name}", but the rows have ${fields.join(', ')}.${nearest(name, fields)}`);
    }
  }
}

export function orderOf(names: readonly string[], parent: Node, verb: string, site: CallSite): SortField[] {
  if (names.length === 0) throw mistake(site, `${verb}() needs a field, as in ${verb}('-count', 'word').`);
  const order = names.map((name) => {
    const descending = typeof name === 'string' && name.startsWith('-');
    return { name: descending ? name.slice(1) : name, descending };
  });
  const fields = order.map(({ name }) => name);
  checkFields(fields, parent, verb, site);
  return order;
}
