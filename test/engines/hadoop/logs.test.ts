import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ClientLog } from '../../../lib/engines/hadoop/client-log.ts';
import { stepFailure } from '../../../lib/engines/hadoop/diagnose.ts';
import { attemptIn } from '../../../lib/engines/hadoop/task-logs.ts';

// logs/ holds what `hadoop jar` and `yarn logs` printed on Hadoop 3.5.0 for the job in test/services/cluster/troubled.
// Paths and names are replaced, and long stack traces and routine lines are cut.
const pathOf = (name, kind) => join(import.meta.dirname, `logs/${name}.${kind}.txt`);
const linesOf = (name, kind) => readFileSync(pathOf(name, kind), 'utf8').split('\n');

function clientLog(name) {
  const log = new ClientLog();
  for (const line of linesOf(name, 'client')) log.read(line);
  return log;
}

const describeFailure = (log, attempt) =>
  stepFailure({ name: 'obey' }, log, attempt, { node: 'node', inputOf: (_step, _task, split) => split }).message;

async function reportOf(name) {
  const log = clientLog(name);
  const onYarn = existsSync(pathOf(name, 'yarn'));
  return describeFailure(log, onYarn ? await attemptIn(linesOf(name, 'yarn'), log.fatalAttempt) : log.fatalAttempt);
}

test('the client log gives the application, its address and its progress', () => {
  const log = clientLog('throw');
  expect(log.applicationId).toMatch(/^application_\d+_0004$/);
  expect(log).toMatchObject({
    trackingUrl: `http://localhost:8088/proxy/${log.applicationId}/`,
    mapped: 1,
    hasEnded: true,
  });
  expect(clientLog('local-signal')).toMatchObject({ isLocalMode: true, applicationId: undefined });
});

test.each([
  [
    'throw',
    ['map task 0 of step obey failed: it ended with exit code 1', 'was told to throw', '-input, 6 bytes from offset 0'],
  ],
  ['no-node', ['there is no node on the worker', '--node PATH', '--ship-node']],
  ['old-node', ['the Node on the worker is too old', 'v18.20.4', '--ship-node']],
  ['memory', ['YARN killed it for using too much memory', 'of 512 MB physical memory used', 'mapreduce.map.memory.mb']],
  ['timeout', ['nothing for 30 s', 'mapreduce.task.timeout']],
  ['local-signal', ['map task 1 of step obey failed: it was killed by SIGKILL', 'local-signal.txt, 4 bytes']],
  ['queue', ['Hadoop did not accept step obey', 'unknown queue: absent']],
])('%s is explained', async (name, phrases) => {
  const report = await reportOf(name);
  for (const phrase of phrases) expect(report).toContain(phrase);
  expect(report).not.toMatch(/\bat org\.apache|log4j|could not be fetched/);
});

test("without the task's logs, the report says how to get them", () => {
  const log = clientLog('throw');
  expect(describeFailure(log, undefined)).toMatch(
    /exit code 1[^]*yarn logs -applicationId application_\w+ .*log-aggregation/,
  );
});

test('logs that are not gathered yet give no attempt', async () => {
  expect(await attemptIn(linesOf('throw', 'yarn').slice(0, 12), clientLog('throw').fatalAttempt)).toBeUndefined();
});
