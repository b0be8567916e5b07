import { mapper } from 'mrpipe';
import job from './job.ts';

mapper({
  job,
  reads: 'text',
  writes: 'word',
  map(word, { count, emit }) {
    count(`mapped ${word}`);
    emit(word);
  },
});
