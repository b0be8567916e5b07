import { readFileSync } from 'node:fs';
import { Failure } from '../../base/errors.ts';
import { type OptionTexts, parseOptions } from '../../base/options.ts';
import { longVariable, SHARE_VARIABLES } from '../../protocol/task-environment.ts';
import { watchIdlePeriod } from '../../script/option-reads.ts';
import { runScript } from '../../script/process.ts';
import type { Chain } from '../api/job.ts';
import { Graph, textMarkOf } from '../graph/graph.ts';
import { type PackedFile, unpackFiles } from '../operators/pipe-files.ts';
import { decodeShare, type Share } from '../plan/share.ts';
import { runShare, specOf } from './run-share.ts';
import { FILE_SOURCES, type Sources } from './sources.ts';

/** What the launcher writes into each of a chain's scripts. */
export interface ScriptStamp {
  /** The job's name. */
  name: string;
  /** The options that it was built with, which are its defaults. */
  options: OptionTexts;
  /** What `Graph.describe` gave the launcher, without values and with them. */
  described: [string[], string[]];
  /** For each node, the mark of its callbacks' texts, where the plan may rest on those. */
  textMarks: (number | null)[];
  /** A script of `mrpipe build` holds its share, and words for what it writes. One of a run is told its share. */
  work: { share: Share; writes: string } | Share['kind'];
  files: PackedFile[];
}

/** Makes this process one of a chain's scripts. A built script calls it, and users do not. */
export function runChainScript(given: Chain, stamp: ScriptStamp): void {
  const { share, writes } = typeof stamp.work === 'string' ? toldShare(stamp.work) : stamp.work;
  const options = Object.entries(given.options).map(([key, spec]) => [
    key,
    { ...spec, default: stamp.options[key] ?? spec.default },
  ]);
  const chain: Chain = { ...given, options: Object.fromEntries(options) as Chain['options'] };
  const sources: Sources = {
    ...FILE_SOURCES,
    copyFiles: ({ files }, folder) => unpackFiles(stamp.files, files, folder),
  };
  runScript({
    ...specOf(chain, stamp.name, share, writes),
    endsWithWork: true,
    work(context) {
      const values = parseOptions(chain.options, context.args.texts);
      watchIdlePeriod(values, context.job, context.io, context.reporter);
      const graph = new Graph(chain.build(values, (warning) => context.reporter.doubt(warning, true)));
      // A person may give a script other options than it was built with, if they leave the chain as it was.
      const hasSameOptions = Object.keys(values).every(
        (key) => (context.args.texts[key] ?? stamp.options[key]) === stamp.options[key],
      );
      checkSameChain(stamp, graph, hasSameOptions);
      return runShare(chain, graph, share, sources, context);
    },
  });
}

function toldShare(kind: Share['kind']): { share: Share; writes: string } {
  const encoded = longVariable(process.env[SHARE_VARIABLES[kind]], (path) => readFileSync(path, 'utf8'));
  if (encoded) return { share: decodeShare(encoded), writes: 'the records of a later step' };
  console.error(`This ${kind} is told its work by mrpipe run. For scripts that stand alone, use mrpipe build.`);
  return process.exit(2);
}

function checkSameChain({ described, textMarks }: ScriptStamp, graph: Graph, hasSameOptions: boolean): void {
  const [wanted, found] = [described[Number(hasSameOptions)], graph.describe(hasSameOptions)];
  const hasOtherText = (index: number): boolean =>
    typeof textMarks[index] === 'number' && textMarks[index] !== textMarkOf(graph.nodes[index]);
  const at = [...wanted, ...found].findIndex((_, i) => wanted[i] !== found[i] || hasOtherText(i));
  if (at < 0) return;
  const advice = hasSameOptions
    ? 'The function given to job() runs again in each task, so it must depend on the options alone: not on the time, chance, the environment or files.'
    : 'These options need other scripts. Give them to mrpipe build.';
  const own = wanted[at] === found[at] ? 'the same verb, with another function' : (found[at] ?? 'no more verbs');
  throw new Failure(
    `this task built a different chain than the launcher did.\n  the launcher: ${wanted[at] ?? 'no more verbs'}\n` +
      `  this task:    ${own}\n${advice}`,
  );
}
