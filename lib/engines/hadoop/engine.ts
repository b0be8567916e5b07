import { hadoopClient } from '../../storage/hadoop/client.ts';
import { isRemote } from '../../storage/storage.ts';
import { defaultReducers, stagingParent } from '../cluster/site.ts';
import { Staging } from '../cluster/staging.ts';
import type { Engine, EngineSettings } from '../engine.ts';
import { explainCommands } from './explain.ts';
import { clusterOutcome, noteFilterStep } from './outcome.ts';
import { placeOnHadoop } from './submission.ts';
import { submit } from './submit.ts';

/** Submits each step through real Hadoop streaming. */
export function createEngine(settings: EngineSettings): Engine {
  return {
    defaultReducers,
    explain: async (workload, output) => [await explainCommands(workload, settings, output)],

    async run(workload, run) {
      const client = hadoopClient();
      const jar = client.streamingJar(settings.streamingJar);
      run.progress.update('staging', 0);
      const staging = new Staging(await stagingParent(settings.staging, run.signal), run.scratch);
      return placeOnHadoop(workload, settings, staging, async (submission) => {
        const filter = noteFilterStep(submission);
        await staging.fill(run, { throughHadoop: true });
        const session = { client, jar, submission, run };
        const { steps } = submission;
        for (const [index, step] of steps.entries()) {
          await submit(step, `step ${index + 1} of ${steps.length}, ${step.name}`, session);
        }
        return clusterOutcome(session, filter, !workload.files.some(({ path }) => isRemote(path)));
      });
    },
  };
}
