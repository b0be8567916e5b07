import { mapper } from 'mrpipe';
import job from './job.ts';

const WORD = /[\p{L}\p{M}\p{N}]+(?:'\p{L}+)*/gu;

mapper({
  job,
  reads: 'text',
  writes: 'word, 1',
  map(line, { emit }) {
    for (const word of line.toLowerCase().match(WORD) ?? []) emit(word, 1);
  },
});
