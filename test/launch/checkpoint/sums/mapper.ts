import { mapper } from 'mrpipe';
import job from './job.ts';

mapper({
  job,
  reads: 'words',
  writes: 'the length of each word',
  takes: ['shortest'],
  map(word, { emit, count, options }) {
    count('words', 1);
    if (word.length >= options.shortest) emit(`${word.length}`, 1);
  },
});
