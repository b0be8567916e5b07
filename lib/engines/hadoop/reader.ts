import type { ShippedFile } from '../../hadoop/step.ts';
import type { InputFile } from '../../job/plan.ts';
import { isHidden, partName } from '../../protocol/folder-format.ts';
import { codecSuffixOf, hasColon, lastName } from '../../storage/hadoop/paths.ts';
import { isRemote } from '../../storage/storage.ts';
import { needsConverting, suffixFor, type Reader } from '../cluster/place-inputs.ts';
import { isPlain } from '../cluster/site.ts';
import type { Staging } from '../cluster/staging.ts';
import type { Workload } from '../engine.ts';

const SMALL_BYTES = 16 << 20;
// Up to this many files, a task each costs less than the JVM that a task starts to fetch them.
const FEW_FILES = 4;

interface HadoopReader extends Required<Reader> {
  /** Gives a file that tasks need a path that `-files` takes. */
  ship: (file: ShippedFile) => ShippedFile;
}

/** Hadoop misreads many characters in a path, so whatever is staged gets a plain, numbered name. */
export function readerFor(workload: Workload, staging: Staging, converted: string): HadoopReader {
  const names = new Map<string, string>();
  const nameFor = (path: string, ending: string): string => {
    const key = `${ending}\0${path}`;
    if (!names.has(key)) names.set(key, `${names.size + 1}-${ending}`);
    return names.get(key) as string;
  };
  const isUsable = (path: string): boolean =>
    isPlain(path) && !isHidden(lastName(path)) && (isRemote(path) || staging.tasksRunHere);
  const opens = (path: string): boolean => isRemote(path) || isUsable(path);
  const readsInPlace = (file: InputFile): boolean =>
    opens(file.path) &&
    !isHidden(lastName(file.path)) &&
    !hasColon(file.path) &&
    codecSuffixOf(file.path) === suffixFor(file);
  const isSmall = ({ isSide, size }: Workload['files'][number]): boolean =>
    !isSide && size <= Math.min(SMALL_BYTES, workload.splitSize ?? Infinity);
  const areMany = workload.files.filter(isSmall).length > FEW_FILES;
  return {
    name: 'Hadoop',
    opens,
    readsInPlace,
    // This saves a task for each file, or else the step that would convert one. Pasted commands stay plain streaming.
    fetches: (file) =>
      !staging.isPasted &&
      isSmall(file) &&
      (areMany || needsConverting(file) || (isRemote(file.path) && !readsInPlace(file))),
    // An input that is on the cluster is never copied, as tasks convert it in parallel.
    stagedName: ({ path }, suffix) => (isRemote(path) ? undefined : nameFor(path, `input${suffix}`)),
    convertedPath: (_file, _number, earlier) => `${converted}/${partName(earlier)}`,
    ship({ path, name }) {
      if (path.startsWith(`${staging.folder}/`) || isUsable(path)) return { path, name };
      return { path: staging.add(nameFor(path, name.replace(/[^\w.-]/g, '_')), path), name };
    },
  };
}
