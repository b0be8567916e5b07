import { join } from 'node:path';
import { conversionJob } from '../../input/convert.ts';
import type { Selection } from '../../input/dataset.ts';
import { convertedLayout } from '../../input/layout.ts';
import { isSideFile, type InputFile, type Plan } from '../../job/plan.ts';
import { isHidden, partName } from '../../protocol/folder-format.ts';
import { lastName } from '../../storage/hadoop/paths.ts';
import { packageRoot } from '../../base/package-root.ts';
import { isRemote } from '../../storage/storage.ts';
import { codecSuffixOf, type Bundle } from '../cluster/bundle.ts';
import { needsConverting, suffixFor } from '../cluster/line-reader.ts';
import { CLASSES, type HadoopStep } from './flags.ts';

/** The step that turns into lines the files that Hadoop cannot read. Its task number k converts `files[k]`. */
export interface Conversion {
  step: HadoopStep;
  files: InputFile[];
}

/** The plan's files as the job's own steps will find them: in place, staged or converted. */
export function placeInputs(plan: Plan, bundle: Bundle, node: string): { files: InputFile[]; conversion?: Conversion } {
  const output = `${bundle.folder}/converted`;
  const [converted, jobs]: [InputFile[], string[]] = [[], []];
  const files = plan.files.map((file) => {
    const { path, layout } = file;
    if (isSideFile(plan, file)) return file;
    const placed = (suffix: string): string => (isRemote(path) ? path : bundle.input(path, suffix));
    if (!layout || !(needsConverting(file) || isMisnamed(file))) return { ...file, path: placed(suffixFor(file)) };

    const part = `${output}/${partName(converted.length)}`;
    const source = { path: placed(codecSuffixOf(path)), name: file.name, layout };
    converted.push(file);
    jobs.push(conversionJob(source, plan.job.inputs[file.dataset] as Selection));
    return { ...file, path: part, layout: convertedLayout(layout) };
  });
  if (converted.length === 0) return { files };

  // The list is the input, to make a task a line. It is shipped too, as Hadoop numbers its tasks in no useful order.
  const list = bundle.text('conversions', `${jobs.join('\n')}\n`);
  const step: HadoopStep = {
    name: 'convert',
    inputs: [list],
    inputFormat: `${CLASSES}.NLineInputFormat`,
    output,
    mapper: [node, 'convert.cjs', 'conversions'],
    keyFields: 1,
    reducers: 0,
    files: [
      { path: join(packageRoot, 'dist/mappers/input/convert.cjs'), name: 'convert.cjs' },
      { path: list, name: 'conversions' },
    ],
    archives: [],
    env: {},
    properties: { 'stream.map.output': 'keyonlytext', 'mapreduce.input.lineinputformat.linespermap': '1' },
  };
  return { files, conversion: { step, files: converted } };
}

/** A local file is staged under a name that suits it, but a remote one keeps its own. */
function isMisnamed(file: InputFile): boolean {
  return isRemote(file.path) && (isHidden(lastName(file.path)) || codecSuffixOf(file.path) !== suffixFor(file));
}
