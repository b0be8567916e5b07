import { quoteWord } from '../../base/shell.ts';
import { type Properties, propertyVariables } from '../../hadoop/properties.ts';
import { variableOf } from '../../protocol/option-variables.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import type { Placed, Workload } from '../engine.ts';
import { partOf, pipelinesOf, pipePlacement, type Pipeline, type Stage } from './pipeline.ts';

// No path can hold a NUL, so this marks where the shell's own temporary folder goes.
const SCRATCH = '\0';

// The ranking step has these options of its own, so it must not find a job's under the same names.
const NEVER_EXPORTED = [...Object.values(TASK_VARIABLES), variableOf('limit'), variableOf('rankColumn')];

export function explainPipe({ files }: Workload, output: string | undefined, properties: Properties): Placed<string> {
  const placement = pipePlacement(SCRATCH, 'node', false);
  return { placement, files, take: (steps) => printPipelines(pipelinesOf(steps, files, 'print'), output, properties) };
}

/** The job as people would type it, in a subshell so that its variables and its trap stay out of theirs. */
function printPipelines(pipelines: Pipeline[], output: string | undefined, properties: Properties): string {
  // Every step has the job's options, so they are exported once.
  const exported = Object.fromEntries(
    Object.entries({ ...propertyVariables(properties), ...pipelines[0].step.env }).filter(
      ([name]) => !NEVER_EXPORTED.includes(name) && !/^\d/.test(name),
    ),
  );
  const print = ({ env, command }: Stage): string => {
    // The step's rules only find a script's mistakes, and the command is easier to read without them.
    const own = Object.entries(env).filter(([name, value]) => exported[name] !== value && name !== TASK_VARIABLES.step);
    return [...own.map(([name, value]) => `${name}=${word(value)}`), ...command.map(word)].join(' ');
  };

  const commands: string[] = [];
  let stages: string[] = [];
  for (const [index, pipeline] of pipelines.entries()) {
    if (stages.length === 0) stages = pipeline.source.map(print);
    stages.push(...pipeline.rest.map(print));
    if (feedsOnlyNext(pipelines, index)) continue;
    const folder = index < pipelines.length - 1 ? pipeline.step.output : output;
    if (folder !== undefined) commands.push(`mkdir -- ${word(folder)}`);
    commands.push(stages.join(' |\n  ') + (folder === undefined ? '' : ` > ${word(partOf(folder))}`));
    stages = [];
  }

  const needsScratch = commands.some((command) => command.includes('"$tmp"'));
  const variables = Object.entries(exported).map(([name, value]) => `${name}=${quoteWord(value)}`);
  return [
    '(',
    'set -e; (set -o pipefail) 2>/dev/null && set -o pipefail',
    ...(variables.length > 0 ? [`export ${variables.join(' ')}`] : []),
    ...(needsScratch ? [`tmp=$(mktemp -d); trap 'rm -rf "$tmp"' EXIT`] : []),
    ...commands,
    ')',
    '',
  ].join('\n');
}

function feedsOnlyNext(pipelines: Pipeline[], index: number): boolean {
  const { output } = pipelines[index].step;
  const users = pipelines.filter(
    ({ step }) => step.inputs.includes(output) || step.files.some(({ path }) => path === output),
  );
  const next = pipelines.at(index + 1);
  return (
    users.length === 1 &&
    users[0] === next &&
    next.step.inputs.join() === output &&
    next.step.files.every(({ path }) => path !== output)
  );
}

function word(text: string): string {
  return text.startsWith(SCRATCH) ? `"$tmp"${quoteWord(text.slice(1))}` : quoteWord(text);
}
