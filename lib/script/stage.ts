import type { Transform } from 'node:stream';
import { transform } from 'through2';
import type { Output } from './output.ts';

export interface Stage<Batch> {
  /** Resolves when the batch has been used, so that its buffer can be filled again. */
  write(batch: Batch): Promise<void>;
  end(): Promise<void>;
}

/** A mapper's stream stage: batches of rows in, batches of records out. A throw on either side rejects the caller. */
export function openStage<Batch>(output: Output, onBatch: (batch: Batch) => void, onEnd: () => void): Stage<Batch> {
  const stream = transform(
    { objectMode: true, highWaterMark: 1 },
    (batch: Batch, _encoding: string, done: (error?: Error) => void) => done(attempt(() => onBatch(batch))),
    (done: (error?: Error) => void) => done(attempt(onEnd)),
  ) as Transform;
  const { sink } = output;
  let fail: (error: Error) => void;
  stream.on('error', (error: Error) => fail(error));
  stream.on('data', (records: Buffer) => {
    const error = attempt(() => sink(records));
    if (error) stream.destroy(error);
  });
  output.sink = (records) => {
    stream.push(records);
    if (stream.readableLength > 0) output.renew();
  };

  const waitFor = (start: (resolve: () => void) => void): Promise<void> =>
    new Promise((resolve, reject) => {
      fail = reject;
      if (stream.errored) reject(stream.errored);
      else start(resolve);
    });
  return {
    write: (batch) =>
      waitFor((resolve) =>
        stream.write(batch, (error?: Error | null) => (error ? fail(stream.errored ?? error) : resolve())),
      ),
    async end() {
      await waitFor((resolve) => stream.once('end', resolve).end());
      output.sink = sink;
    },
  };
}

function attempt(action: () => void): Error | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    return error instanceof Error ? error : new Error(String(error));
  }
}
