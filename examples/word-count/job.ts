import { defineJob, lines } from 'mrpipe';

export default defineJob({
  name: 'word-count',
  summary: 'How often each word occurs',
  inputs: { text: lines },
  columns: { word: 'text', count: 'integer' },
  order: ['word'],
  // The reducer's rows look like the mapper's records, and sums may be summed again, so it can be the combiner too.
  steps: [{ name: 'count', mapper: 'mapper', combiner: 'reducer', reducer: 'reducer' }],
});
