import { withRun } from '../../lib/engines/scratch.ts';
import { parseFlags } from '../../lib/streaming/command-line.ts';
import { publishStreaming } from '../../lib/streaming/run-streaming.ts';
import { streamingJobOf } from '../../lib/streaming/streaming-job.ts';
import { withDebugAdvice } from '../debug-advice.ts';
import { interruptible } from '../interruptible.ts';
import { terminalProgress } from '../progress.ts';

const USAGE = `mrpipe streaming [GENERIC OPTIONS] -input PATH... -output DIR [OPTIONS]

Runs Hadoop streaming's own command line on this machine, as a cluster would, with no Java.

Generic options, which come first:
  -D NAME=VALUE          a job property, under its current or its old name
  -conf FILE             properties from a Hadoop XML file
  -files A,B#LINK        files and folders that tasks find in their working directory
  -archives A.tgz#LINK   the same, unpacked

Options:
  -input PATH...         files, folders and globs; may be repeated
  -output DIR            must not exist
  -mapper COMMAND        no shell reads it
  -combiner COMMAND
  -reducer COMMAND       or NONE, or aggregate
  -numReduceTasks N      default 1; with 0 the mappers' output is the result
  -partitioner CLASS     org.apache.hadoop.mapred.lib.KeyFieldBasedPartitioner
  -inputformat CLASS     KeyValueTextInputFormat, or NLineInputFormat or CombineTextInputFormat
                         of org.apache.hadoop.mapred.lib
  -inputreader SPEC      StreamXmlRecordReader,begin=TEXT,end=TEXT
  -outputformat CLASS    org.apache.hadoop.mapred.lib.NullOutputFormat
  -io FORM               text, keyonlytext, rawbytes or typedbytes
  -cmdenv NAME=VALUE     a variable for the scripts; may be repeated
  -lazyOutput            write no empty part files
  -verbose               list the job's properties

The older -file, -cacheFile, -cacheArchive and -jobconf work too.`;

export async function main(args: string[]): Promise<void> {
  const progress = terminalProgress();
  const warn = (message: string): void => progress.say(`mrpipe: warning: ${message}`);
  const flags = parseFlags(args[0] === '-h' ? ['-help'] : args, warn);
  if (flags.help || flags.info) return console.log(USAGE);
  const job = await streamingJobOf(flags, warn);
  const { properties } = job.step;
  if (flags.verbose) for (const name of Object.keys(properties).sort()) progress.say(`${name}=${properties[name]}`);
  const counters = await interruptible((signal) =>
    withRun({ signal, progress }, (run) => publishStreaming(job, run).finally(() => progress.clear())),
  ).catch((error: unknown) => {
    throw withDebugAdvice(error, ['streaming', ...args]);
  });
  progress.say(`${counters.format()}\nOutput directory: ${flags.output?.[0]}`);
}
