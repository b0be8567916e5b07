import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as api from '../lib/index.ts';
import { page, PAGES, pathWithMrpipe } from './support/manual.ts';
import { folderWith, root, shell } from './support/run.ts';
import { env } from './launch/user-jobs/support.ts';

// A block is a file if the sentence before it ends in the file's name, and a session if its language is console.
const BLOCK = /(?:`([^`\n]+)`:\n\n)?^```([\w ]*)\n([^]*?)^```$/gm;

const SESSIONS = PAGES.filter((name) => /^```console$/m.test(page(name)));

test.each(SESSIONS)('the commands of %s print what it shows', (name) => {
  const cwd = folderWith();
  symlinkSync(join(root, 'dist'), join(cwd, 'dist'));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/mrpipe'));
  const options = { cwd, env: { ...env, PATH: pathWithMrpipe() } };
  let commandsRun = 0;

  for (const [, file, language, text] of page(name).matchAll(BLOCK)) {
    if (language === 'console') {
      for (const step of text.split(/^\$ /m).slice(1)) {
        const [, command, shown] = /^((?:.*\\\n)*.*)\n([^]*)$/.exec(step);
        const { stdout } = shell(`{ ${command}\n} 2>&1`, options);
        expect({ command, output: stdout }).toEqual({ command, output: matching(shown) });
        commandsRun++;
      }
    } else if (file) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), text);
    }
  }
  expect(commandsRun).toBe(page(name).match(/^\$ /gm).length);
});

test('no other commands go unrun, but those that start the tests and the benchmark themselves', () => {
  const blocks = PAGES.flatMap((name) => [...page(name).matchAll(BLOCK)]);
  const loose = blocks.filter(([, file, language]) => language === 'sh' && !file).map(([, , , text]) => text);
  expect(loose.join('').match(/^(?!npm (install &&|link|run bench)).+/gm)).toBeNull();
  expect(shell('npm start --silent', { cwd: root }).stdout).toMatch(/^rank +ticker[^]*\n +10 /);
});

test('the reference names every export, and every field of the built-in datasets', () => {
  const index = readFileSync(join(root, 'lib/index.ts'), 'utf8');
  const exported = [...index.matchAll(/\{([^}]*)\}/g)].flatMap(([, names]) => names.match(/\w+(?=\s*(,|$))/g));
  const fields = Object.values(api).flatMap((value) => Object.keys(value.fields ?? {}));
  expect(exported).toEqual(expect.arrayContaining(Object.keys(api)));
  const missing = [...exported, ...fields].filter(
    (name) => !new RegExp(`(\`|## )${name}\\b`).test(page('api.md') + page('chains.md')),
  );
  expect(missing).toEqual([]);
});

/** A line that is only … stands for any lines. */
function matching(shown) {
  const pieces = shown.split(/^…\n/m).map((piece) => piece.replace(/[^\w\s]/g, '\\$&'));
  return pieces.length === 1 ? shown : expect.stringMatching(new RegExp(`^${pieces.join('(?:.*\\n)*')}$`));
}
