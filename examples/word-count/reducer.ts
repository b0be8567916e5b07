import { reducer } from 'mrpipe';
import job from './job.ts';

reducer({
  job,
  reads: 'word, a count',
  writes: 'result',
  reduce(records, { result }) {
    for (const word of records.groups()) {
      let count = 0;
      for (const part of word.json<number>()) count += part;
      result({ word: word.key[0], count });
    }
  },
});
