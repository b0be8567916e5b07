const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const { run } = require(process.argv[2]);

const start = (settings) => run(`${__dirname}/job.ts`, { inputs: { text: 'in.txt' }, ...settings });

async function main() {
  const nulls = { output: null, signal: null, onProgress: null, reducers: null, options: { word: null } };
  const result = await start({ ...nulls, inputs: 'in.txt', env: { GIVEN: 'c d', OTHER: null } });
  const rows = [];
  for await (const row of result.rows()) rows.push(row);
  assert.deepEqual(rows, [{ seen: 'a b c d' }]);
  assert.equal(process.env.GIVEN, undefined);

  await assert.rejects(start({ output: false }), /output takes a DIR, not false/);
  await assert.rejects(start({ onProgres() {} }), /Did you mean onProgress/);
  await assert.rejects(start({ signal: true }), /must be an AbortSignal/);
  await assert.rejects(start({ options: new Map() }), /must be a plain object/);
  await assert.rejects(start({ word: 'x' }), /put it in `options`/);
  await assert.rejects(start({ env: { A: {} } }), /env.A takes text/);
  await assert.rejects(start({ env: { A: 'a\0b' } }), /NUL/);

  const error = new Error('from onProgress');
  const throwing = ({ label }) => {
    if (/map/.test(label)) throw error;
  };
  await assert.rejects(start({ output: 'out', onProgress: throwing }), error);
  const rejectingLate = () => sleep(1500).then(() => Promise.reject(error));
  await assert.rejects(start({ output: 'out', onProgress: rejectingLate }), error);
}

main();
