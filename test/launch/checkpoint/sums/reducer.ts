import { reducer } from 'mrpipe';
import job from './job.ts';

reducer({
  job,
  reads: 'the length of each word',
  writes: 'result',
  takes: ['most'],
  reduce(records, { result, options }) {
    for (const group of records.groups()) {
      const words = [...group.json()].length;
      if (words > options.most) throw new Error('too many words');
      result({ length: group.key[0], words });
    }
  },
});
