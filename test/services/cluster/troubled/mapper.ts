import { mapper } from 'mrpipe';
import job from './job.ts';

const hoard: Buffer[] = [];

mapper({
  job,
  reads: 'orders',
  writes: 'order',
  map(line, { emit }) {
    const [order, amount] = line.split(' ');
    const until = Date.now() + Number(amount) * 1000;
    if (order === 'throw') throw new Error('the mapper was told to throw');
    if (order === 'die') process.kill(process.pid, 'SIGKILL');
    if (order === 'hoard') hoard.push(Buffer.alloc(Number(amount) << 20, 1));
    if (order === 'sleep') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(amount) * 1000);
    if (order === 'compute') while (Date.now() < until);
    emit(line);
  },
});
