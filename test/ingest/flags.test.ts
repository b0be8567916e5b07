import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, mrpipe } from '../support/run.ts';

test('ingest takes comments, a long delimiter and wrapped records, and keeps a row whose cells are all empty', () => {
  const cwd = folderWith({
    'a.dat': '# firms, "listed\nticker::sector\nA::Oil: crude\n#B::Gas\nC::\n',
    'b.json': '{"count": 1, "firms": [{"ticker": "D", "sector": "Food"}]}',
  });
  const ingest = (...args) => mrpipe(['ingest', 'companies', '--columns', 'sector', ...args], { cwd });
  ingest('a.dat', 'b.json', '--comment', '#', '--delimiter', '::', '--records', 'firms', '--output', 'clean');
  expect(readFileSync(join(cwd, 'clean/part-00000.csv'), 'utf8')).toBe('sector\nOil: crude\n\\N\nFood\n');
  expect(ingest('clean', '--output', 'again').stderr).toContain('3 rows read');
});
