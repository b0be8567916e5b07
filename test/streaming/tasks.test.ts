import { zipSync } from 'fflate';
import { stream } from './support.ts';

const script = (body) => ({
  files: { in: 'x\n', 'm.sh': `#!/bin/sh\n${body}\n` },
  first: ['-files', 'm.sh'],
  mapper: 'm.sh',
  reducer: 'NONE',
});
const printing = (words) => script(`cat >/dev/null; printf '%s|' ${words}`);

test("a task sees the job's properties and its own, and not the submitter's environment", async () => {
  process.env.SUBMITTER = 'leaked';
  const { parts } = await stream({
    ...printing('"$SUBMITTER" "$a_b" "$c" "$mapred_task_is_map" "$map_input_length" "${mapred_task_id#*_m_}" "$(ls)"'),
    set: ['a.b=${c} ${mapred.reduce.tasks} ${unknown}', 'c=first'],
    jobconf: 'c=last',
  });
  expect(parts).toEqual(['|last 1 ${unknown}|last|true|2|000000_0|m.sh|\t\n']);
});

test('-D beats -conf', async () => {
  const job = printing('"$a" "$b"');
  const property = (name) => `<property><name>${name}</name><value>x &amp; y</value></property>`;
  const files = { ...job.files, 'job.xml': `<configuration>${property('a')}${property('b')}</configuration>` };
  const { parts } = await stream({ ...job, files, first: [...job.first, '-Db=given', '-conf', 'job.xml'] });
  expect(parts).toEqual(['x & y|given|\t\n']);
});

test('shipped files are links to lone copies, and archives are unpacked', async () => {
  const { parts } = await stream({
    files: {
      in: '',
      'bin/m.sh': 'cat "my table" dir/b zip/d/c; ls "$(dirname "$(readlink m.sh)")"',
      'a b': '1\n',
      'dir/b': '2\n',
      'z.zip': zipSync({ 'd/c': Buffer.from('3\n') }),
    },
    first: ['-files', 'a%20b#my%20table,dir', '-archives', 'z.zip#zip'],
    mapper: 'sh m.sh',
    file: 'bin/m.sh',
  });
  expect(parts).toEqual(['1\t\n2\t\n3\t\nm.sh\t\n']);
});

test('only -file lets a script be named by its path', async () => {
  const job = { files: { in: 'x\n', 'bin/m.sh': '#!/bin/sh\ncat\n' }, mapper: 'bin/m.sh' };
  expect((await stream({ ...job, file: './bin/m.sh' })).parts).toEqual(['x\t\n']);
  expect((await stream({ ...job, first: ['-files', 'bin/m.sh'] })).said).toMatch(
    /tasks see that file as m.sh[^]*neither in/,
  );
});

test('the standard streams can be opened by name, even late', async () => {
  const { parts, said } = await stream(script('sleep 0.1; cat /dev/stdin >/dev/stdout; echo noted >/dev/stderr'));
  expect([parts, said]).toEqual([['x\t\n'], expect.stringMatching(/^noted\n/)]);
});

test('a failure names the task, the split, the ending and the stderr', async () => {
  const { status, said } = await stream(script('echo reporter:status:hidden >&2; printf "no such column" >&2; exit 7'));
  expect([status, said]).toEqual([
    1,
    'map task 0 of step streamjob failed: the mapper ended with exit code 7. Its stderr:\n\n' +
      '    no such column\n\n  input: in, 2 bytes from offset 0',
  ]);
});

test('a failed attempt is run again, and leaves neither records nor counts', async () => {
  const flaky = script(
    `awk '{for(i=0;i<9000;i++)print i}'; echo reporter:counter:g,n,1 >&2; [ \${mapred_task_id##*_} = 2 ]`,
  );
  const { parts, said } = await stream({
    ...flaky,
    set: ['mapreduce.map.maxattempts=3'],
    reducer: `awk 'END{print NR}'`,
  });
  expect(parts).toEqual(['9000\t\n']);
  expect(said).toMatch(/passed only when it was run again[^]*Launched map tasks=3[^]*\tn=1\n/);
});

test('a script that leaves its input unread is warned of when that is small, and fails when it is large', async () => {
  const large = { in: 'some line\n'.repeat(100_000) };
  const warned = { status: 0, said: expect.stringContaining('exited before reading all its input') };
  expect(await stream({ mapper: 'true' })).toMatchObject(warned);
  expect(await stream({ files: large, mapper: 'head -1' })).toMatchObject({ ...warned, status: 1 });
  expect(await stream({ files: large, reducer: 'head -1' })).toMatchObject({ ...warned, status: 1 });
  expect((await stream({ files: large, mapper: 'head -1', set: ['stream.minRecWrittenToEnableSkip_=1'] })).status).toBe(
    0,
  );
});

test('output is awaited after the exit, unless a delay limits that', async () => {
  const lingering = (seconds) => script(`cat; (sleep ${seconds}; echo late) &`);
  expect((await stream(lingering(0.2))).parts).toEqual(['x\t\nlate\t\n']);
  expect((await stream({ ...lingering(600), set: ['stream.joindelay.milli=50'] })).parts).toEqual(['x\t\n']);
});

test('too many counters fail the job, and long names merge', async () => {
  const counting = (name, count) =>
    script(`awk '{for(i=0;i<${count};i++)print "reporter:counter:g,${name}" i ",1"}' >&2`);
  expect((await stream({ ...counting('c', 112), reducer: 'cat' })).status).toBe(0);
  expect((await stream({ ...counting('c', 113), reducer: 'cat' })).said).toContain('too many counters');
  expect((await stream(counting('n'.repeat(64), 2))).said).toContain(`\t${'n'.repeat(63)}=2\n`);
});

test('a script that reports its status outlives the timeout', async () => {
  const slow = script('cat; for i in 1 2 3 4 5 6 7 8; do sleep 0.2; echo reporter:status:busy >&2; done');
  expect((await stream({ ...slow, set: ['mapred.task.timeout=1200'] })).parts).toEqual(['x\t\n']);
});

test("files in a task's output folder join the result, and the marker can be left out", async () => {
  const job = script('cat >/dev/null; d=${mapreduce_task_output_dir#file:}; mkdir -p "$d"; : >"$d/side"');
  const set = ['mapreduce.fileoutputcommitter.marksuccessfuljobs=false'];
  expect((await stream({ ...job, set, last: ['-lazyOutput'] })).names).toEqual(['side']);
});

test("a task has YARN's variables for its user, its folders and its shipped files", async () => {
  const look = `#!/bin/sh
    cat "$mapreduce_job_cache_local_files" >/dev/null && test -d "$job_local_dir" -a -d "$LOCAL_DIRS" || exit 1
    test -n "$mapreduce_job_user_name" -a -n "$CONTAINER_ID" -a -n "$mapreduce_job_working_dir" || exit 1
    echo "$fs_defaultFS \${mapreduce_job_cache_files#*#} $mapreduce_input_fileinputformat_numinputfiles"`;
  const job = { files: { in: '', look }, first: ['-files', 'look'], mapper: 'look', reducer: 'NONE' };
  expect((await stream(job)).parts).toEqual(['file:/// look 1\t\n']);
});
