import { loadEngine } from '../../lib/engines/engines.ts';
import { describeLayout, originsOf } from '../../lib/input/formats.ts';
import type { Job } from '../../lib/job/job.ts';
import type { InputFile } from '../../lib/job/plan.ts';
import { counted } from '../../lib/base/numbers.ts';
import { makePlan } from '../../lib/launch/make-plan.ts';
import { pastedVariables } from '../../lib/launch/pasted-variables.ts';
import { explainPlan } from '../../lib/launch/run-plan.ts';
import { parseRequest } from '../run-request.ts';
import { writeStdout } from '../stdout.ts';

const FILES_SHOWN = 50;

export async function main(args: string[]): Promise<void> {
  const request = await parseRequest(args, 'mrpipe explain');
  const engine = await loadEngine(request.engine, request.settings);
  const plan = await makePlan(request, engine);
  const comment = ['spark', 'hive'].includes(request.engine) ? '--' : '#';
  const sniffed = plan.files.slice(0, FILES_SHOWN).flatMap((file) => describeFile(file, plan.job));
  if (plan.files.length > FILES_SHOWN) sniffed.push(`and ${counted(plan.files.length - FILES_SHOWN, 'more file')}`);
  const pasted = pastedVariables(plan.variables ?? [], comment === '#' ? 'shell' : 'sql');
  const { decisions, commands } = await explainPlan({ ...plan, variables: pasted.standIns }, engine, request.output);
  const comments = [...[...sniffed, ...decisions.map(withoutCallSyntax)].map(inert), ...pasted.comments];
  await writeStdout([...comments.map((line) => `${comment} ${line}\n`), pasted.withReferences(commands)]);
}

/** A file's layout, and then where its fields come from, unless each is the column of its own name. */
function describeFile({ dataset, name, layout }: InputFile, job: Job): string[] {
  const input = job.inputs[dataset];
  const origins = layout ? originsOf(layout) : {};
  const fields = input === 'lines' ? [] : input.columns.filter((field) => origins[field]);
  const isPlain = fields.every((field) => origins[field] === field);
  return [
    `${dataset}=${name}: ${layout ? describeLayout(layout) : 'plain lines'}`,
    ...(isPlain ? [] : [`  ${fields.map((field) => `${field} from ${origins[field]}`).join(', ')}`]),
  ];
}

/** Turns `join(id; left)` into `join id, left`, which stays readable in an inert comment. */
function withoutCallSyntax(decision: string): string {
  return decision
    .replace(/\)\./g, ' ')
    .replace(/\((?!\))/g, ' ')
    .replaceAll(';', ',');
}

/** An interactive zsh runs comments, and Hive's client looks for `;` and `${` in them. */
function inert(comment: string): string {
  return comment.replace(/[\p{Cc}$`;&|<>'\\!]/gu, '?').replace(/["()]/g, '');
}
