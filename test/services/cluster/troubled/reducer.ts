import { reducer } from 'mrpipe';
import job from './job.ts';

reducer({
  job,
  reads: 'order',
  writes: 'result',
  reduce(records, { result }) {
    for (const { key } of records.groups()) {
      if (key[0] === 'throw-later') throw new Error('the reducer was told to throw');
      result({ order: key[0] });
    }
  },
});
