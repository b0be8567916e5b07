import { reducer } from 'mrpipe';
import job from './job.ts';

reducer({
  job,
  reads: 'word',
  writes: 'result',
  reduce(records, { count, result }) {
    for (const { key } of records.groups()) {
      count('words');
      if (key[0].startsWith('r')) count(`reduced ${key[0]}`);
      result({ word: key[0] });
    }
  },
});
