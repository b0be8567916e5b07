// What the launcher and wrapper.ts agree on.

/** What the wrapper does about the output of a step's last script. */
export const OUTPUT_DUTIES = [
  // The notes also go in a hidden file beside the part, so that the launcher need not fetch the part.
  'copy-notes',
  // They go only there, as the part is the result.
  'move-notes',
  // The part goes straight to an object store, where Hadoop's commit would copy it. Hadoop gets the notes.
  'write-part',
] as const;
export type OutputDuty = (typeof OUTPUT_DUTIES)[number];

/** What it does about a map task's input. */
export const INPUT_DUTIES = [
  // The step has a mapper for each input, and the task runs the one for its file.
  'choose',
  // A task whose input is a list of files fetches them, and its mapper reads them all.
  'fetch',
] as const;

export type Duty = OutputDuty | (typeof INPUT_DUTIES)[number];

export const NOTES_FILE_PREFIX = '_notes-';
/** The folder for `write-part`, in base64url. */
export const DESTINATION_VARIABLE = 'MRPIPE_TASK_DESTINATION';

export function listName(number: number): string {
  return `list-${number}`;
}

export function isList(path: string): boolean {
  return /\/mrpipe-staged-[^/]+\/list-\d+$/.test(path);
}
