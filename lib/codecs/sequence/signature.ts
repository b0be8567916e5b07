/** Whether some bytes are the start of a sequence file. Text may start with SEQ too, so the version is checked. */
export function isSequenceFile(head: Buffer): boolean {
  return head.toString('latin1', 0, 3) === 'SEQ' && head[3] >= 1 && head[3] <= 6;
}
