import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Failure } from '../../lib/base/errors.ts';
import { withCommas } from '../../lib/base/numbers.ts';
import { packageRoot } from '../../lib/base/package-root.ts';

/** The built command. */
export const MRPIPE = [process.execPath, join(packageRoot, 'dist/mrpipe.js')];

const PEERS = ['duckdb', 'polars', 'chdb', 'numpy', 'tpchgen-cli'];
const VERSIONS_OF = 'import importlib.metadata as m, sys; list(map(m.version, sys.argv[1:]))';

/** Where inputs and rivals are kept from one benchmark to the next. */
export class DataFolder {
  readonly path = resolve(process.env.BENCH_DATA || join(packageRoot, '.bench'));
  private readonly installed = new Set<string>();

  constructor() {
    mkdirSync(this.path, { recursive: true });
  }

  /** The path of a file. If it is missing, `make` writes it first, under another name until it is whole. */
  file(name: string, make: (draft: string) => void): string {
    const path = join(this.path, name);
    if (existsSync(path)) return path;
    console.error(`making ${path}`);
    const draft = join(this.path, `draft-${name}`);
    make(draft);
    renameSync(draft, path);
    return path;
  }

  /** The path of a file of these lines, which are made only if it is missing. */
  lines(name: string, lines: Iterable<string>): string {
    return this.file(name, (draft) => {
      let batch = '';
      writeFileSync(draft, '');
      for (const line of lines) {
        if ((batch += `${line}\n`).length < 1 << 20) continue;
        appendFileSync(draft, batch);
        batch = '';
      }
      appendFileSync(draft, batch);
    });
  }

  /** The path of a file that `mrpipe generate` wrote. */
  generated(dataset: string, rows: number, { shuffle = false } = {}): string {
    const flags = ['--rows', `${Math.round(rows)}`, ...(shuffle ? ['--shuffle'] : [])];
    const name = `${dataset}-${Math.round(rows)}${shuffle ? '-shuffled' : ''}.csv`;
    return this.file(name, (draft) => execute([...MRPIPE, 'generate', dataset, ...flags, '--output', draft]));
  }

  /**
   * A Python with the peers, and with these other packages. They are installed here when first needed, so mrpipe never
   * depends on them.
   */
  python(...others: string[]): string {
    const venv = join(this.path, 'venv');
    const python = join(venv, 'bin/python');
    const wanted = [...PEERS, ...others].filter((name) => !this.installed.has(name));
    if (wanted.length > 0 && spawnSync(python, ['-c', VERSIONS_OF, ...wanted]).status !== 0) {
      console.error(`installing ${wanted.join(', ')} in ${venv}`);
      execute(['python3', '-m', 'venv', venv]);
      execute([python, '-m', 'pip', 'install', '--quiet', ...wanted]);
    }
    for (const name of wanted) this.installed.add(name);
    return python;
  }
}

/** Runs an untimed command to its end, and gives its stdout. */
export function execute([program, ...args]: string[], cwd?: string): string {
  const { status, signal, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  if (error) throw new Failure(`cannot run ${program}, which the benchmark needs: ${error.message}`);
  if (status !== 0) throw new Failure(`a command ended with ${status ?? signal}:\n${stderr || stdout}`);
  return stdout;
}

/** `21,000,000 rows, 2.2 GB` */
export function describeInput(rows: number, path: string): string {
  return `${withCommas(Math.round(rows))} rows, ${describeSize(path)}`;
}

export function describeSize(path: string): string {
  const { size } = statSync(path);
  if (size >= 1e9) return `${(size / 1e9).toFixed(1)} GB`;
  return size >= 1e6 ? `${Math.round(size / 1e6)} MB` : `${Math.round(size / 1e3)} kB`;
}
