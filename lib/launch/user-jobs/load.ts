import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { Job } from '../../job/job.ts';
import { scriptsOf } from '../../job/plan.ts';
import type { BuiltJob, LoadedJob, LoadSettings } from '../request.ts';
import { bundle, type Say } from './bundle.ts';
import { compileChain, type CompiledJob } from './chain-scripts.ts';
import { type Definition, readDefinition } from './definition.ts';
import { type JobPath, jobPathOf } from './job-path.ts';
import { handWrittenPart, keepScripts, type OwnPart } from './standalone.ts';

/** Reads a user's job, whose folder is never written to. Its scripts are compiled once its options are known. */
export async function loadUserJob(word: string, tell: Say, settings: LoadSettings = {}): Promise<LoadedJob> {
  const path = jobPathOf(word);
  // A file is compiled into the definition and into each script that imports it, and its warnings are said once.
  const said = new Set<string>();
  const say: Say = (message) => void (said.has(message) || (said.add(message) && tell(message)));
  const definition = await readDefinition(path, say, settings);
  const { variablesRead } = definition;
  const kept = async ({ job, scripts }: CompiledJob): Promise<BuiltJob> => {
    const archive = await definition.shipping.archive();
    return { job, scriptsFolder: keepScripts(scripts, archive), archive: archive?.path };
  };
  if ('job' in definition) {
    const { job } = definition;
    return {
      job,
      variablesRead,
      build: async () => kept({ job, scripts: await compileScripts(definition, path, say) }),
    };
  }
  const warn = (warning: string): void => say(`mrpipe: warning: ${warning}`);
  const { name = path.name, summary = 'A chain', inputs, options } = definition.chain;
  return {
    job: { name, summary, inputs, options },
    variablesRead,
    build: async (values, texts, plan, passed = []) =>
      kept(compileChain(path, definition, { values, texts, plan, passed }, warn)),
  };
}

const SCRIPT_NAME = /^\w[\w.-]*(\/\w[\w.-]*)*$/;

/** Each script that a job's steps name, by the name of its file. */
async function compileScripts(
  { job, scriptApi, shipping }: Extract<Definition, { job: Job }>,
  path: JobPath,
  say: Say,
): Promise<Map<string, OwnPart>> {
  const { folder } = path;
  const names = scriptsOf(job);
  const sources = names.map((name) => sourceOf(name, path));
  const { bundles, packages } = await bundle(folder, sources, { scriptApi }, say);
  shipping.add({ bundles, packages });
  for (const { source, isScript, includes } of bundles) {
    const other = includes.at(0);
    if (other) {
      throw new Failure(
        `${join(folder, source)} imports ${other}, so both scripts would run in one process. ` +
          'Move what they share to a file of its own, or use `import type`.',
      );
    }
    if (!isScript) {
      throw new Failure(
        `${join(folder, source)} calls neither mapper() nor reducer() of mrpipe, so it would write nothing.`,
      );
    }
  }
  return new Map(bundles.map(({ code }, index) => [`${names[index]}.cjs`, handWrittenPart(code)]));
}

function sourceOf(name: string, { folder, file }: JobPath): string {
  const definition = join(folder, file);
  if (typeof name !== 'string' || !SCRIPT_NAME.test(name) || /\.[cm]?[jt]s$/.test(name)) {
    throw new Failure(
      `${definition} names the script ${typeof name === 'string' ? `"${name}"` : 'by something that is not text'}. ` +
        "Give its path within the job's folder, with no extension, such as 'mapper' or 'steps/count'.",
    );
  }
  const source = [`${name}.ts`, `${name}.js`].find((each) => existsSync(join(folder, each)));
  if (source) return source;
  throw new Failure(`${definition} names the script "${name}", but there is no ${join(folder, name)}.ts.`);
}
