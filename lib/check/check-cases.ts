import { setMaxListeners } from 'node:events';
import { join } from 'node:path';
import { checkCase, type CheckSettings, type Verdict } from './check-case.ts';

/** Runs up to `parallel` cases at once, and reports their verdicts in the order of `folders`. */
export async function checkCases(
  folders: readonly string[],
  { scratch, parallel, ...settings }: CheckSettings & { scratch: string; parallel: number },
  report: (verdict: Verdict) => void,
): Promise<Verdict[]> {
  setMaxListeners(0, settings.signal);
  const verdicts: Verdict[] = [];
  const waiting = folders.entries();
  let reported = 0;
  const work = async (): Promise<void> => {
    for (const [index, folder] of waiting) {
      verdicts[index] = await checkCase(folder, join(scratch, `case-${index}`), settings);
      while (reported in verdicts) report(verdicts[reported++]);
    }
  };
  const workers = Array.from({ length: Math.min(parallel, folders.length) }, work);
  // All must end before any error is thrown, so that no case outlives the scratch folder.
  await Promise.allSettled(workers);
  await Promise.all(workers);
  return verdicts;
}
