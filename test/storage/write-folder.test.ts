import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFolder } from '../../lib/storage/write-folder.ts';
import { folderWith } from '../support/run.ts';

const OURS = { '_manifest.json': '{"formatVersion": 1, "job": "a"}', _SUCCESS: '', 'part-00000': '' };
const overwrite = (folder, meanwhile = () => {}) =>
  writeFolder(folder, { overwrite: true, inputs: [] }, async (draft) => {
    writeFileSync(join(draft, 'new'), '');
    meanwhile();
  });
const resultWith = (files) =>
  join(
    folderWith(Object.fromEntries(Object.entries({ ...OURS, ...files }).map(([name, text]) => [`out/${name}`, text]))),
    'out',
  );

test("a folder of our own files, and Hadoop's checksums of them, is replaced", async () => {
  const folder = resultWith({
    '_rejects.jsonl': '',
    '_omitted.jsonl': '',
    'part-00001.csv': '',
    '.part-00000.crc': '',
  });
  await overwrite(folder);
  expect(readdirSync(folder)).toEqual(['new']);
});

test.each(['.git/HEAD', '_notes.md', '.env', 'part-00000.bak', 'part-list.txt', 'part-00001/kept', '.notes.crc'])(
  'a folder that also holds %s is kept',
  async (added) => {
    const folder = resultWith({ [added]: 'kept' });
    await expect(overwrite(folder)).rejects.toThrow(`holds ${added.split('/')[0]}, which mrpipe did not write`);
    expect(existsSync(join(folder, added))).toBe(true);
  },
);

test("another tool's manifest does not make a folder ours", async () => {
  await expect(overwrite(resultWith({ '_manifest.json': '{"formatVersion": 1}' }))).rejects.toThrow('never replaced');
});

test('a file that is added during the run is kept', async () => {
  const folder = resultWith({});
  await expect(overwrite(folder, () => writeFileSync(join(folder, '_late'), ''))).rejects.toThrow('holds _late');
  expect(readdirSync(folder)).toContain('_late');
});
