import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, folderWith } from '../../support/run.ts';

const home = process.env.HADOOP_HOME;
if (!home) throw new Error('These tests need a real Hadoop. Set HADOOP_HOME: local mode will do, and YARN tests more.');

export const ON_HADOOP = ['--engine', 'hadoop'];
export const NO_RETRIES = ['-D', 'mapreduce.map.maxattempts=1', '-D', 'mapreduce.reduce.maxattempts=1'];
export const troubled = join(import.meta.dirname, 'troubled');

jest.setTimeout(3_600_000);

/**
 * A new folder on a file system that mrpipe can reach through Hadoop alone, with the environment that goes with it.
 * Local mode has no such file system, so it sees /tmp through viewfs.
 */
export function remoteFolder() {
  let env = {};
  const fs = (...args) => {
    const { status, stdout, stderr } = execute(join(home, 'bin/hadoop'), ['fs', ...args], {
      env: { ...env, LC_ALL: 'C.UTF-8' },
    });
    if (status !== 0) throw new Error(stderr);
    return stdout;
  };
  let root = /^(\w+:\S+)/m.exec(fs('-df'))[1];
  if (root.startsWith('file:')) [root, env] = ['viewfs://mounted', { HADOOP_CONF_DIR: viewfsSettings() }];
  const path = `/tmp/mrpipe-test-${process.pid}-${Date.now()}`;
  const folder = root + path;
  fs('-mkdir', '-p', folder);
  afterAll(() => (env.HADOOP_CONF_DIR ? rmSync(path, { recursive: true }) : fs('-rm', '-r', '-skipTrash', folder)));
  return { folder, env, fs };
}

/** A local folder's visible files, by name. */
export function contentsOf(folder) {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

/** Prices of eight tickers over some years. */
export function priceRows(count, prefix = 'T') {
  return Array.from({ length: count }, (_, row) => {
    const date = new Date(Date.UTC(2010, 0, 1 + (row >> 3))).toISOString().slice(0, 10);
    const close = 10 + (row % 8) * (row >> 3);
    return `${prefix}${row % 8},1,${close},1,1,${close},100,${date}\n`;
  }).join('');
}

export const PRICE_HEADER = 'ticker,open,close,adj_close,low,high,volume,date\n';

function viewfsSettings() {
  const settings = folderWith();
  cpSync(process.env.HADOOP_CONF_DIR ?? join(home, 'etc/hadoop'), settings, { recursive: true });
  const properties = { 'fs.defaultFS': 'viewfs://mounted', 'fs.viewfs.mounttable.mounted.link./tmp': 'file:///tmp' };
  const elements = Object.entries(properties).map(
    ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
  );
  writeFileSync(join(settings, 'core-site.xml'), `<configuration>${elements.join('')}</configuration>`);
  return settings;
}
