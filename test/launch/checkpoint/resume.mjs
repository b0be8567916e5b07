// Fails in the last step of the job in the working folder, and then finishes it. The argument is mrpipe/run's file.
const { run } = await import(process.argv[2]);

const settings = { inputs: { words: 'words.txt' }, checkpoint: 'kept' };
const { step } = await run('./job.ts', settings).catch((error) => error);
const onProgress = ({ message }) => message && console.log(message);
const { counters } = await run('./job.ts', { ...settings, options: { most: 2 }, redo: step, onProgress });
console.log(JSON.stringify(counters.job));
