import { join } from 'node:path';
import { runCommand } from '../../lib/sandbox/commands.ts';
import { Failure } from '../../lib/base/errors.ts';
import { shellWords } from '../../lib/check/golden-case.ts';
import { folderWith } from '../support/run.ts';

/**
 * A sandbox whose commands run in this process, which spares each its own start. `files` are local, but those under
 * `root/` are in HDFS. Its functions take a command line, and give the exit code, stdout and stderr.
 */
export function sandboxWith(files = {}, settings = {}) {
  const cwd = folderWith({ 'root/user/ann/.keep': '', ...files });
  const shared = { home: join(cwd, 'home'), root: join(cwd, 'root'), local: false, started: 1, ...settings };
  const run = async (line, input = '') => {
    const [program, ...args] = shellWords(line, 'the command');
    const result = { status: 0, stdout: '', stderr: '' };
    const session = {
      settings: shared,
      stdin: () => [Buffer.from(input)],
      write: (data) => (result.stdout += data),
      say: (message) => (result.stderr += `${message}\n`),
      interruptible: (work) => work(new AbortController().signal),
    };
    const before = process.cwd();
    process.chdir(cwd);
    process.env.HADOOP_USER_NAME = 'ann';
    try {
      result.status = await runCommand(program, args, session);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      Object.assign(result, { status: error.exitCode, stderr: error.message });
    } finally {
      process.chdir(before);
    }
    return result;
  };
  return { cwd, run, fs: (line, input) => run(`hadoop fs ${line}`, input) };
}
