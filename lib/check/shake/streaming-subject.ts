import { HAS_NAMED_PIPES } from '../../engines/local/named-pipes.ts';
import { Workers } from '../../engines/local/workers.ts';
import { planSplits } from '../../streaming/plan-splits.ts';
import { runStreaming } from '../../streaming/run-streaming.ts';
import type { StreamingJob } from '../../streaming/streaming-job.ts';
import { framingOf, keyEndOf } from '../../hadoop/fields.ts';
import { COMBINE_INPUT, inputFormatOf, outputFormatOf, SEQUENCE_OUTPUT, TEXT_OUTPUT } from '../../hadoop/formats.ts';
import { type FileRange, MAX_SPLIT_SIZE } from '../../hadoop/splits.ts';
import { fixedBy, type Subject } from './subject.ts';

/** A streaming command line, to be shaken. Its own limits, such as a minimum split size, still hold. */
export async function streamingSubject({ step, files }: StreamingJob, parallel: number): Promise<Subject> {
  const properties: Record<string, string> = {
    ...step.properties,
    'mapreduce.output.fileoutputformat.compress': 'false',
    'mapreduce.map.maxattempts': '1',
    'mapreduce.reduce.maxattempts': '1',
  };
  // Results are compared as lines.
  if (outputFormatOf(properties) === SEQUENCE_OUTPUT) properties['mapred.output.format.class'] = TEXT_OUTPUT;
  // Each file is planned by itself, as Hadoop's one split size would leave a small file whole beside a large one.
  const mapsOf = async (splits: number): Promise<FileRange[][]> => {
    const maps: FileRange[][][] = [];
    for (const file of files) {
      const cutting = {
        'mapreduce.framework.name': 'yarn',
        'mapreduce.job.maps': String(splits),
        'fs.local.block.size': String(Number.MAX_SAFE_INTEGER),
        [MAX_SPLIT_SIZE]: String(Math.ceil(file.size / splits)),
      };
      maps.push(await planSplits([file], { ...properties, ...cutting }));
    }
    // A mapper may rely on having a task to each file, unless the job asks for files to be combined.
    return splits === 1 && inputFormatOf(properties) === COMBINE_INPUT ? planSplits(files, properties) : maps.flat();
  };
  const [whole, cut] = [await mapsOf(1), await mapsOf(7)];
  const { mapOutput, reduceOutput, partSeparator } = framingOf(step);
  const { keyFields } = step.reducer ? reduceOutput : mapOutput;

  return {
    reducers: step.reducers,
    fixed: {
      ...(step.reducers === 1 && { reducers: 'the job has exactly one reducer' }),
      ...(whole.length === cut.length && { splits: 'Hadoop can split its input in only one way' }),
      ...(!HAS_NAMED_PIPES && { chunks: 'only on Linux can the chunks of stdin be chosen' }),
      ...(!step.mapper && !step.combiner && !step.reducer && { chunks: 'the job has no script' }),
      ...fixedBy([step]),
    },
    async run(way, run, folder) {
      const varied = { ...step, reducers: way.reducers, properties };
      const maps = await mapsOf(way.splits);
      const variation = way.isUsual ? undefined : way;
      await runStreaming({ files, step: varied }, new Workers(run, parallel), folder, { variation, maps });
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
