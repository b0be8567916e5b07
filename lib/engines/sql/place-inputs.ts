import { conversionJob } from '../../input/convert.ts';
import type { Selection } from '../../input/dataset.ts';
import { convertedLayout, type Layout } from '../../input/layout.ts';
import { sidesOf, isSideFile, type InputFile, type Plan } from '../../job/plan.ts';
import { Failure } from '../../base/errors.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import { lastName, pathPart } from '../../storage/hadoop/paths.ts';
import { storageFor } from '../../storage/storage-for.ts';
import { isRemote } from '../../storage/storage.ts';
import { codecSuffixOf } from '../cluster/bundle.ts';
import { needsConverting, suffixFor } from '../cluster/line-reader.ts';
import type { Dialect } from './dialects.ts';
import type { Source } from './generate.ts';
import { isPlain } from './quoting.ts';
import type { Workspace } from './workspace.ts';

/** The plan's files as its steps will find them. */
export interface PlacedInputs {
  files: InputFile[];
  sources: Map<string, Source>;
  /** For each folder of converted lines, what the tasks that fill it get: a tag, a tab and a `conversionJob`. */
  conversions: Map<string, string[]>;
}

type Sniffed = InputFile & { layout: Layout };

/** Each file is read where it lies if it can be. If not, it is staged under a plain name, or converted. */
export async function placeInputs(plan: Plan, dialect: Dialect, workspace: Workspace): Promise<PlacedInputs> {
  const inPlace = await readableInPlace(plan, dialect, workspace);
  const sources = new Map<string, Source>();
  const conversions = new Map<string, string[]>();
  const shared = new Map<string, Source>();
  const place = (file: InputFile, source: Source & { folder: string }): InputFile => {
    const key = `${file.dataset} ${source.folder}`;
    shared.set(key, shared.get(key) ?? source);
    sources.set(file.path, shared.get(key) ?? source);
    return file;
  };
  const stage = (file: InputFile, name: string): InputFile => {
    const path = workspace.add(`input-${Object.keys(plan.job.inputs).indexOf(file.dataset) + 1}/${name}`, file.path);
    return place({ ...file, path }, { kind: 'input', folder: folderOf(path) });
  };

  const convert = (file: Sniffed, number: number): InputFile => {
    const [selection, layout] = [plan.job.inputs[file.dataset] as Selection, convertedLayout(file.layout)];
    const isAlsoSide = plan.job.steps.some((step) => sidesOf(step).includes(file.dataset));
    if (!workspace.isPasted && (isAlsoSide || !isRemote(file.path)))
      return stage({ ...file, layout, path: workspace.convertHere(file, selection) }, `${number}`);
    if (isAlsoSide) throw cannotPaste(file, 'must be converted, and is a side input too');
    const folder = `${workspace.folder}/converted-${Object.keys(plan.job.inputs).indexOf(file.dataset) + 1}`;
    const tag = `converted-${number}`;
    conversions.set(folder, [...(conversions.get(folder) ?? []), `${tag}\t${conversionJob(file, selection)}`]);
    return place({ ...file, layout, path: tag }, { kind: 'tagged', folder });
  };

  const files = plan.files.map((file, index) => {
    if (isSideFile(plan, file)) return file;
    const source = inPlace.get(file);
    if (source) return place(file, source);
    if (!needsConverting(file) && workspace.canStage(file.path)) return stage(file, `${index + 1}${suffixFor(file)}`);
    if (file.layout) return convert(file as Sniffed, index + 1);
    throw cannotPaste(file, `has a name that ${dialect.name} does not read, or is named twice`);
  });
  return { files, sources, conversions };
}

/** A launcher links local files instead, which is as quick and leaves no odd name to go wrong. */
async function readableInPlace(
  plan: Plan,
  dialect: Dialect,
  workspace: Workspace,
): Promise<Map<InputFile, Source & { folder: string }>> {
  const reachesLocalFiles = workspace.isPasted && (workspace.tasksRunHere || !dialect.files);
  const groups = new Map<string, InputFile[]>();
  const seen = new Set<string>();
  for (const file of plan.files) {
    if (isSideFile(plan, file) || needsConverting(file) || !isNamedRightly(file) || seen.has(file.path)) continue;
    if (!isRemote(file.path) && !reachesLocalFiles) continue;
    seen.add(file.path);
    const key = `${file.dataset} ${folderOf(file.path)}`;
    if (!groups.get(key)?.push(file)) groups.set(key, [file]);
  }

  const readable = new Map<InputFile, Source & { folder: string }>();
  for (const group of groups.values()) {
    const [folder, names] = [folderOf(group[0].path), group.map(({ path }) => lastName(path))];
    if (!dialect.readsSingleFiles && !(await holdsOnly(folder, names))) continue;
    const source = { kind: 'input', folder, files: dialect.readsSingleFiles ? names : undefined } as const;
    for (const file of group) readable.set(file, source);
  }
  return readable;
}

async function holdsOnly(folder: string, names: readonly string[]): Promise<boolean> {
  if (!isPlain(folder) || isHidden(lastName(folder)) || !names.every(isPlain)) return false;
  const entries = await (await storageFor(folder)).entries(folder);
  return entries?.filter((name) => !isHidden(name)).length === names.length;
}

function isNamedRightly(file: InputFile): boolean {
  const suffix = suffixFor(file);
  const hasItsSuffix = codecSuffixOf(file.path) === suffix && file.path.endsWith(suffix);
  // Hadoop's paths cannot hold a colon, and Spark has two more names for codecs.
  return hasItsSuffix && !isHidden(lastName(file.path)) && !/:|\.(gzip|zstd)$/i.test(pathPart(file.path));
}

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/'));
}

function cannotPaste({ name }: InputFile, reason: string): Failure {
  return new Failure(`SQL to paste cannot read ${name}, which ${reason}. Use mrpipe run, which stages it.`);
}
