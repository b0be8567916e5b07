// All that mrpipe writes in a checkpoint folder.

export const LEASE_PREFIX = 'mrpipe-lease-';
export const INDEX_PREFIX = 'mrpipe-index-';

export const outputName = (id: string): string => `mrpipe-step-${id}`;
export const notesName = (id: string): string => `mrpipe-notes-${id}`;

const OWN = /^mrpipe-(index-\d+|(step|notes)-[0-9a-f]{16}|lease-\w*-\d+-[0-9a-f]{8})$/;
// These are what Hadoop, Spark and Hive call the files and folders of a step's output.
const IN_OUTPUT = /^(part-\d{5,}[\w.-]*|\d{6}_\d+[\w.-]*|HIVE_UNION_SUBDIR_\d+|_SUCCESS|_notes-task_\w+)$/;
const WORK_FOLDER = /^(_temporary$|_tmp\.|\.(hive|spark)-staging|_(started|committed)_\d+$)/;

/** Whether an entry, given by its path within the folder, has a name that mrpipe or an engine would give it. */
export function hasOwnName({ name, isFolder }: { name: string; isFolder: boolean }): boolean {
  const [top, ...below] = name.split('/').map(withoutChecksumMark);
  const isOutput = top.startsWith(outputName(''));
  if (!OWN.test(top)) return false;
  if (below.length === 0) return isFolder === isOutput;
  return isOutput && (WORK_FOLDER.test(below[0]) || below.every((each) => IN_OUTPUT.test(each)));
}

/** Hadoop keeps a checksum beside each file that it puts on a local disk. */
function withoutChecksumMark(name: string): string {
  return /^\.(.+)\.crc$/.exec(name)?.[1] ?? name;
}
