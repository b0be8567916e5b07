import { fileURLToPath } from 'node:url';
import { Failure } from './base/errors.ts';
import type { Options, OptionValues } from './base/options.ts';
import { type Chain, isChain } from './chain/api/job.ts';
import { simulateChain } from './chain/runtime/simulate.ts';
import type { ChainInputs, RowOfChainInput } from './chain/api/types.ts';

/**
 * Runs a chain in this process, on arrays of rows. It runs twice, with other splits and the opposite order of values,
 * and rejects if the results differ. A test runner that cannot import TypeScript can give the job's path instead.
 */
export async function simulate<I = ChainInputs, O extends Options = Options, Row = unknown>(
  job: Chain<I, O, Row> | string | URL,
  inputs: { [Name in keyof I]: string extends keyof I ? Iterable<unknown> : Iterable<RowOfChainInput<I[Name]>> },
  options: { [Name in keyof O]?: OptionValues<O>[Name] | string } = {},
): Promise<Row[]> {
  if (isChain(job)) return (await simulateChain(job, inputs, options)) as Row[];
  const url = (job as URL | undefined)?.href;
  if (typeof job !== 'string' && url === undefined) throw notAChain();
  const { jobPathOf } = await import('./launch/user-jobs/job-path.ts');
  const { readDefinition } = await import('./launch/user-jobs/definition.ts');
  const path = jobPathOf(url === undefined ? (job as string) : fileURLToPath(url));
  const definition = await readDefinition(path, console.error);
  if (!('chain' in definition)) throw notAChain();
  const restore = definition.mapTraces();
  return (await simulateChain(definition.chain, inputs, options, path.folder).finally(restore)) as Row[];
}

function notAChain(): Failure {
  return new Failure(
    'simulate() takes a chain, as job() makes, or its path. Run any other job with run() of mrpipe/run.',
  );
}
