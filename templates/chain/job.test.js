import assert from 'node:assert/strict';
import { test } from 'node:test';
import { simulate } from 'mrpipe/test';

// With a test runner that reads TypeScript, import the job itself instead.
const job = new URL('job.ts', import.meta.url);

test('it adds up the sales of each city, less the small ones', async () => {
  const sales = [
    { city: 'Oslo', amount: 10 },
    { city: 'Lima', amount: 0.5 },
    { city: 'Oslo', amount: 2.5 },
  ];
  assert.deepEqual(await simulate(job, { sales }, { minAmount: 1 }), [{ city: 'Oslo', sales: 2, total: 12.5 }]);
});
