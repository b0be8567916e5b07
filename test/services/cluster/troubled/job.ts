import { defineJob, lines } from 'mrpipe';

export default defineJob({
  name: 'troubled',
  summary: 'Does what each line of its input says, and lists those that it survived',
  inputs: { orders: lines },
  columns: { order: 'text' },
  order: ['order'],
  steps: [{ name: 'obey', mapper: 'mapper', reducer: 'reducer' }],
});
