import { folderWith, mrpipe } from '../../support/run.ts';

/** Keeps the tests' builds out of the real cache. */
export const env = { XDG_CACHE_HOME: folderWith() };

export const JOB = `import { defineJob, lines } from 'mrpipe';
export default defineJob({
  name: 'lines',
  summary: 'Each different line',
  inputs: { text: lines },
  columns: { line: 'text' },
  order: ['line'],
  steps: [{ name: 'distinct', mapper: 'mapper', reducer: 'reducer' }],
});
`;

export const mapperOf = (body = 'emit(line);') => `import { mapper } from 'mrpipe';
import job from './job.ts';
interface Erased {
  line: string;
}
mapper({ job, reads: 'text', writes: 'line', map(line: string, { emit }) {
  ${body}
} });
`;

export const REDUCER = `import { reducer } from 'mrpipe';
import job from './job.ts';
reducer({ job, reads: 'line', writes: 'result', reduce(records, { result }) {
  for (const { key } of records.groups()) result({ line: key[0] });
} });
`;

/** A folder with in.txt and a small job, `mine`, of which `files` replace some. */
export function projectWith(files = {}) {
  const all = { 'job.ts': JOB, 'mapper.ts': mapperOf(), 'reducer.ts': REDUCER, ...files };
  const inJob = Object.entries(all).map(([name, text]) => [`mine/${name}`, text]);
  return folderWith({ 'in.txt': 'b\na\nb\n', ...Object.fromEntries(inJob) });
}

export const runIn = (cwd, ...more) => mrpipe(['run', './mine', 'in.txt', ...more], { cwd, env });
