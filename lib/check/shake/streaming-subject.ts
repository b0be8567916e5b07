import { Workers } from '../../engines/local/workers.ts';
import { planSplits } from '../../streaming/plan-splits.ts';
import { runStreaming } from '../../streaming/run-streaming.ts';
import type { StreamingJob } from '../../streaming/streaming-job.ts';
import { framingOf, keyEndOf } from '../../hadoop/fields.ts';
import { fixedBy, type Subject } from './subject.ts';

/** A streaming command line, to be shaken. Its own limits, such as a minimum split size, still hold. */
export async function streamingSubject(job: StreamingJob, parallel: number): Promise<Subject> {
  const { step, files } = job;
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const largest = files.reduce((most, { size }) => Math.max(most, size), 1);
  const propertiesFor = (splits: number): Record<string, string> => ({
    ...step.properties,
    'mapreduce.framework.name': 'yarn',
    'mapreduce.job.maps': String(splits === 1 ? 1 : Math.ceil((total / largest) * splits)),
    'fs.local.block.size': String(Number.MAX_SAFE_INTEGER),
    'mapreduce.output.fileoutputformat.compress': 'false',
    'mapreduce.map.maxattempts': '1',
    'mapreduce.reduce.maxattempts': '1',
  });
  const [whole, cut] = [await planSplits(files, propertiesFor(1)), await planSplits(files, propertiesFor(7))];
  const { mapOutput, reduceOutput, partSeparator } = framingOf(step);
  const { keyFields } = step.reducer ? reduceOutput : mapOutput;

  return {
    reducers: step.reducers,
    fixed: {
      ...(step.reducers === 1 && { reducers: 'the job has exactly one reducer' }),
      ...(whole.length === cut.length && { splits: 'Hadoop can split its input in only one way' }),
      ...fixedBy([step]),
    },
    async run(way, run, folder) {
      const varied = { ...step, reducers: way.reducers, properties: propertiesFor(way.splits) };
      await runStreaming({ files, step: varied }, new Workers(run, parallel), folder, way);
    },
    keyOf(line) {
      const bytes = Buffer.from(line);
      return bytes.toString(
        'utf8',
        0,
        keyEndOf(bytes, 0, bytes.length, { separator: partSeparator, keyFields, keyOnly: false }),
      );
    },
  };
}
