import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cli, folderWith, root, shell } from '../support/run.ts';
import { env } from './support.ts';

// A block is a file if the sentence before it ends in the file's name, and a session if its language is console.
const BLOCK = /(?:`([^`\n]+)`:\n\n)?^```(\w*)\n([^]*?)^```$/gm;

test('the commands of the tutorial print what it shows', () => {
  const [cwd, bin] = [folderWith(), folderWith()];
  symlinkSync(cli, join(bin, 'mrpipe'));
  const options = { cwd, env: { ...env, PATH: `${bin}:${process.env.PATH}` } };
  const tutorial = readFileSync(join(root, 'docs/tutorial.md'), 'utf8');
  let commandsRun = 0;

  for (const [, file, language, text] of tutorial.matchAll(BLOCK)) {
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
  expect(commandsRun).toBe(tutorial.match(/^\$ /gm).length);
});

/** A line that is only … stands for any lines. */
function matching(shown) {
  const pieces = shown.split(/^…\n/m).map((piece) => piece.replace(/[^\w\s]/g, '\\$&'));
  return pieces.length === 1 ? shown : expect.stringMatching(new RegExp(`^${pieces.join('(?:.*\\n)*')}$`));
}
