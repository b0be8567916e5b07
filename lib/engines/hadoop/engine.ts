import { hadoopClient } from '../../storage/hadoop/client.ts';
import { fsShell } from '../../storage/hadoop/fs-shell.ts';
import { forgetListings } from '../../storage/hadoop/listing.ts';
import { literal } from '../../storage/hadoop/paths.ts';
import { defaultReducers, stagingParent } from '../cluster/site.ts';
import { Staging } from '../cluster/staging.ts';
import type { Engine, EngineSettings } from '../engine.ts';
import { StepTimes } from '../step-times.ts';
import { explainCommands } from './explain.ts';
import { clusterOutcome } from './outcome.ts';
import { placeOnHadoop } from './submission.ts';
import { killApplication, submit } from './submit.ts';

/** Submits each step through real Hadoop streaming. */
export function createEngine(settings: EngineSettings): Engine {
  return {
    defaultReducers,
    explain: async (workload, output) => [await explainCommands(workload, settings, output)],
    stopApplication: (id, run) => killApplication(id, { client: hadoopClient(), run }),

    async run(workload, run) {
      const client = hadoopClient();
      const jar = client.streamingJar(settings.streamingJar);
      run.progress.update('staging', 0);
      forgetListings();
      // An address with no host works only where HDFS is the default file system, which saves asking.
      const isOnHdfs = [workload.destination, workload.files.at(0)?.path].some((path) => path?.startsWith('hdfs:///'));
      const parent = await stagingParent(settings.staging ?? (isOnHdfs ? 'hdfs:///tmp' : undefined), run.signal);
      const staging = new Staging(parent, run.scratch);
      let submitted = 0;
      return placeOnHadoop(workload, settings, staging, async (submission) => {
        await staging.fill(run, { throughHadoop: true });
        if (submission.deliveries.at(-1)?.duty === 'write-part')
          await fsShell(['-mkdir', '-p', literal(workload.destination as string)], run);
        const session = { client, jar, submission, run };
        const { steps } = submission;
        const times = new StepTimes(run);
        // A chain's later steps may be yet to plan, and then their number is not known.
        const total = submission.deliveries.some(({ step }) => step.isResult) ? ` of ${submitted + steps.length}` : '';
        for (const step of steps) {
          await times.time(step.name, () => submit(step, `step ${++submitted}${total}, ${step.name}`, session));
        }
        return { ...(await clusterOutcome(submission.deliveries, staging, run)), seconds: times };
      });
    },
  };
}
