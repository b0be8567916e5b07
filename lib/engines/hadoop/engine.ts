import { hadoopClient } from '../../storage/hadoop/client.ts';
import { isRemote } from '../../storage/storage.ts';
import type { Engine, EngineSettings } from '../engine.ts';
import { explainCommands } from './explain.ts';
import { clusterOutcome, siftStep } from './outcome.ts';
import { chooseSite, stage } from '../cluster/site.ts';
import { submissionOf } from './submission.ts';
import { submit } from './submit.ts';

const BYTES_PER_REDUCER = { light: 1 << 30, heavy: 32 << 20 };
const MOST_REDUCERS = 999;

/** Submits each step through real Hadoop streaming. */
export function createEngine(settings: EngineSettings): Engine {
  return {
    defaultReducers: (inputBytes, heavy) =>
      Math.max(1, Math.min(MOST_REDUCERS, Math.ceil(inputBytes / BYTES_PER_REDUCER[heavy ? 'heavy' : 'light']))),

    explain: (plan, output) => explainCommands(plan, settings, output),

    async run(plan, run) {
      const client = hadoopClient();
      const jar = client.streamingJar(settings.streamingJar);
      run.progress.update('staging', 0);
      const site = await chooseSite(settings.staging, run);
      const submission = submissionOf(plan, settings, site, run.scratch);
      const sift = siftStep(submission);
      await stage(submission.bundle, site, run);

      const session = { client, jar, submission, run };
      const { steps } = submission;
      for (const [index, step] of steps.entries()) {
        await submit(step, `step ${index + 1} of ${steps.length}, ${step.name}`, session);
      }
      return clusterOutcome(session, sift, !plan.files.some(({ path }) => isRemote(path)));
    },
  };
}
