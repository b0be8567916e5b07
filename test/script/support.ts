import { encodeStepRules, TASK_VARIABLES } from '../../lib/protocol/task-environment.ts';
import { mapperTask } from '../../lib/script/mapper.ts';
import { reducerTask } from '../../lib/script/reducer.ts';
import { runTask } from '../../lib/script/run-task.ts';

export const job = {
  name: 'words',
  inputs: { text: 'lines' },
  options: {},
  columns: { word: 'text', count: 'integer' },
  order: ['word'],
};

/** Runs a task in this process, on input in chunks of `chunkSize`. */
export async function outputOf(spec, input, { chunkSize = 1 << 16, ...given } = {}) {
  const [bytes, written] = [Buffer.from(input), []];
  let at = 0;
  await runTask(spec, {
    ...{ name: 'script', args: [], env: {}, log() {} },
    *input() {
      while (at < bytes.length) yield bytes.subarray(at, (at += chunkSize));
    },
    write: (lines) => written.push(Buffer.from(lines)),
    ...given,
  });
  return Buffer.concat(written).toString();
}

export const sorted = (text) =>
  Buffer.concat((text.match(/[^\n]*\n/g) ?? []).map((line) => Buffer.from(line)).sort(Buffer.compare)).toString();

/** The result of a one-step job, as an engine would run it. `mapper` and `reducer` are the scripts' own parts. */
export async function resultOf({ mapper, reducer, keyFields = 1, columns = job.columns, input, chunkSize }) {
  const rules = encodeStepRules({ keyFields, partitionFields: 0, writer: 'reducer' });
  const env = { [TASK_VARIABLES.engine]: 'local', [TASK_VARIABLES.step]: rules };
  const own = { ...job, columns, order: [] };
  const mapped = await outputOf(mapperTask({ job: own, reads: 'text', writes: 'records', ...mapper }), input, { env });
  const reducing = reducerTask({ job: own, reads: 'records', writes: 'result', ...reducer });
  return outputOf(reducing, sorted(mapped), { env, chunkSize });
}
