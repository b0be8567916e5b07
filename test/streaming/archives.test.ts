import { zipSync } from 'fflate';
import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { unpack } from '../../lib/streaming/archives.ts';
import { folderWith } from '../support/run.ts';
import { stream } from './support.ts';

const file = (path, text = 'new') => ({ path, type: 'File', text });
const link = (path, linkpath, type = 'SymbolicLink') => ({ path, linkpath, type });

function tarOf(entries) {
  const blocks = entries.flatMap(({ text = '', ...fields }) => {
    const header = new Header({ mode: 0o755, size: text.length, mtime: new Date(0), ...fields });
    header.encode();
    return [header.block, Buffer.from(text.padEnd(text && 512, '\0'))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** Unpacks beside a folder named outside, and checks that nothing there is touched. */
async function unpacked(entriesFor) {
  const outside = folderWith({ kept: 'old' });
  const folder = folderWith({ 'a.tar': tarOf(entriesFor(outside)) });
  const error = await unpack(join(folder, 'a.tar'), join(folder, 'a')).catch(String);
  expect([readdirSync(outside), readFileSync(join(outside, 'kept'), 'utf8')]).toEqual([['kept'], 'old']);
  expect(readdirSync(folder)).toEqual(['a', 'a.tar']);
  return { error, at: (path) => join(folder, 'a', path) };
}

test('links lead where they say, and odd entries do not stop the rest', async () => {
  const { error, at } = await unpacked(() => [
    link('bin/python', '/usr/bin/python3'),
    link('bin/python3', 'python'),
    link('bin/twin', 'bin/python', 'Link'),
    link('up', '../../x'),
    link('lib64', 'lib'),
    file('lib64/module'),
    link('copy', 'lib/module', 'Link'),
    file('/rooted'),
    { path: 'pipe', type: 'FIFO' },
  ]);
  expect(error).toBeUndefined();
  expect(['bin/python', 'bin/python3', 'bin/twin', 'up'].map((path) => readlinkSync(at(path)))).toEqual([
    '/usr/bin/python3',
    'python',
    '/usr/bin/python3',
    '../../x',
  ]);
  expect(['lib/module', 'copy', 'rooted'].map((path) => readFileSync(at(path), 'utf8'))).toEqual(['new', 'new', 'new']);
});

test('a file replaces an earlier link of its name', async () => {
  const { error, at } = await unpacked((outside) => [link('x', `${outside}/kept`), file('x')]);
  expect([error, lstatSync(at('x')).isFile()]).toEqual([undefined, true]);
});

test.each([
  ['a file under a link', (outside) => [link('d', outside), file('d/kept')], 'through the link d'],
  ['a link under a link', (outside) => [link('d', outside), link('d/x', 'y')], 'through the link d'],
  ['a hard link through a link', (outside) => [link('d', outside), link('x', 'd/kept', 'Link')], 'through the link d'],
  ['a file under a link that leads up', () => [link('d', '..'), file('d/x')], 'through the link d'],
  ['a ring of links', () => [link('a', 'b'), link('b', 'a'), file('a/x')], 'through the link'],
  ['a link over a folder', (outside) => [link('d/x', 'y'), link('d', outside)], 'both a folder and a link'],
  ['a name that leads up', () => [file('../x')], 'outside its folder'],
])('%s is refused', async (_, entriesFor, message) => expect((await unpacked(entriesFor)).error).toContain(message));

const shipping = (name, bytes, mapper = 'cat - a/x') => ({
  files: { in: '', [name]: bytes },
  first: ['-archives', `${name}#a`],
  mapper,
});

test.each([
  ['a.tar', gzipSync(tarOf([file('x')]))],
  ['a.tar.gz', tarOf([file('x')])],
])('%s is not what its suffix says, and runs under the name that the advice gives', async (name, bytes) => {
  const [, better] = /Name it (\S+)\./.exec((await stream(shipping(name, bytes))).said);
  expect((await stream(shipping(better, bytes))).parts).toEqual(['new\t\n']);
});

test.each([
  ['a zip file whose names start with a slash', shipping('a.zip', zipSync({ '/x': Buffer.from('new') }))],
  ['an empty archive', shipping('a.tar', tarOf([]), 'cat')],
])('%s is unpacked', async (_, job) => expect((await stream(job)).status).toBe(0));

test('a program that lies one folder deeper in its archive is found by the advice', async () => {
  const bytes = tarOf([file('env/bin/python', '#!/bin/sh\ncat')]);
  const [, better] = /Write (\S+) in the command/.exec((await stream(shipping('a.tar', bytes, 'a/bin/python'))).said);
  expect((await stream(shipping('a.tar', bytes, better))).status).toBe(0);
});
