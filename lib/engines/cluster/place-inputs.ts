import { join } from 'node:path';
import { packageRoot } from '../../base/package-root.ts';
import type { Step } from '../../hadoop/step.ts';
import { conversionJob, convert } from '../../input/convert.ts';
import { convertedLayout, isLineSafe } from '../../input/formats.ts';
import type { Layout } from '../../input/layout.ts';
import type { InputFile } from '../../job/plan.ts';
import { codecSuffixOf } from '../../storage/hadoop/paths.ts';
import type { Workload } from '../engine.ts';
import { CONVERSION_STEP } from '../task-failure.ts';
import type { Staging } from './staging.ts';

/** What an engine says of how its tasks read files. `number` counts the workload's files from 1. */
export interface Reader {
  name: string;
  /** Whether its line reader can take a file where it is, under the name that it has. */
  readsInPlace(file: InputFile): boolean;
  /** Whether mappers will fetch a file whole and read it for themselves, in any format. It is staged if need be. */
  fetches?(file: Workload['files'][number]): boolean;
  /** Whether a task that converts a file can open it where it is. */
  opens(path: string): boolean;
  /** A name in the staging folder that ends in `suffix`, or undefined if the file cannot be staged. */
  stagedName(file: InputFile, suffix: string, number: number): string | undefined;
  /** Where steps find a file that tasks convert, after `earlier` others. Undefined if the launcher is to convert it. */
  convertedPath(file: InputFile, number: number, earlier: number): string | undefined;
}

/** A file that a task must convert before the first step. */
export interface Conversion {
  /** As it is afterwards. */
  file: InputFile;
  /** The line of input that tells convert.cjs to do it. */
  request: string;
}

const CONVERTER = { path: join(packageRoot, 'dist/mappers/input/convert.cjs'), name: 'convert.cjs' };

/** Each file is read where it is if it can be. If not, it is staged under a name that suits it, or else converted. */
export function placeInputs(
  workload: Workload,
  reader: Reader,
  staging: Staging,
): { files: InputFile[]; conversions: Conversion[] } {
  const conversions: Conversion[] = [];
  const files = workload.files.map((file, index): InputFile => {
    const [name, layout] = [file.name, layoutOf(file)];
    const stage = (suffix: string): string | undefined => {
      const stagedName = reader.stagedName(file, suffix, index + 1);
      return stagedName && staging.add(stagedName, file.path);
    };
    if (file.isSide) return file;
    if (reader.fetches?.(file))
      return reader.opens(file.path) ? file : { ...file, path: stage(codecSuffixOf(file.path)) ?? file.path };
    if (!needsConverting(file)) {
      if (reader.readsInPlace(file)) return file;
      const path = stage(suffixFor(file));
      if (path !== undefined) return { ...file, path };
    }

    const selection = workload.datasets[file.dataset];
    const converted = (path: string): InputFile => ({ ...file, path, layout: convertedLayout(layout) });
    const path = reader.convertedPath(file, index + 1, conversions.length);
    if (path === undefined) {
      const stagedName = reader.stagedName(file, '', index + 1) as string;
      return converted(staging.addConverted(stagedName, name, () => convert({ ...file, layout }, selection)));
    }
    const source = (reader.opens(file.path) ? undefined : stage(codecSuffixOf(file.path))) ?? file.path;
    conversions.push({ file: converted(path), request: conversionJob({ path: source, name, layout }, selection) });
    return converted(path);
  });
  return { files, conversions };
}

/** A step that reads a list of conversion requests. The engine adds the phase in which convert.cjs runs. */
export function conversionStep(list: string, output: string): Step {
  const empty = { archives: [], env: {}, properties: {} };
  return { name: CONVERSION_STEP, inputs: [list], output, keyFields: 1, reducers: 0, files: [CONVERTER], ...empty };
}

/** Whether Hadoop's line reader, which Spark and Hive use too, would get a file wrong under any name. */
export function needsConverting(file: InputFile): boolean {
  return !isLineSafe(layoutOf(file));
}

/** The suffix that a file must have, as that reader chooses a codec by name where mrpipe goes by content. */
export function suffixFor(file: InputFile): string {
  return layoutOf(file).compression === 'gzip' ? '.gz' : '';
}

/** The launcher sniffs every file of a job before an engine gets it. */
function layoutOf({ layout }: InputFile): Layout {
  return layout as Layout;
}
