import { Failure } from '../../base/errors.ts';
import type { Command, ShippedFile, Step } from '../../hadoop/step.ts';
import { mappersOf } from '../../job/mapper-for-each-input.ts';
import { TASK_VARIABLES } from '../../protocol/task-environment.ts';
import { lastName } from '../../storage/hadoop/paths.ts';
import type { Dialect } from './dialects.ts';
import { literal } from './quoting.ts';

/** Where some of a step's lines are. */
export type Source =
  /** Input files, all of the folder's if none is named. Each line is tagged with its file. */
  | { kind: 'input'; folder: string; files?: readonly string[] }
  /** A step's output. A conversion's lines are already tagged. */
  | { kind: 'records' | 'tagged'; folder: string }
  | { kind: 'list'; lines: readonly string[] };

export interface Context {
  dialect: Dialect;
  /** For the names of cluster jobs. */
  jobName: string;
  /** The sources that hold each input. Any other input is the output of a step. */
  sources: ReadonlyMap<string, Source>;
  /** The outputs of steps that ran in an earlier session may be among these. */
  outputs?: ReadonlySet<string>;
  /** Keeps these tables apart from any other in the session. */
  tablePrefix: string;
  /** A folder on the machine that runs the statements. */
  localFolder: string;
  splitSize?: number;
}

/** The client prints this setting when asked, which shows in its output that a step has begun. */
export const JOB_NAME_SETTING = 'mapreduce.job.name';

const UNION = '\nUNION ALL\n';

/** The statements that run the steps in one session, in groups: the settings, then each step. */
export function generate(steps: readonly Step[], context: Context): string[][] {
  const { dialect, splitSize } = context;
  const settings = { ...dialect.settings, ...(splitSize !== undefined && { [dialect.splitSetting]: splitSize }) };
  const taken = new Map<string, string>();
  return [
    Object.entries(settings).map(([name, value]) => `SET ${name}=${value}`),
    ...steps.map((step, index) => {
      refuseStep(step, dialect);
      const title = `mrpipe ${context.jobName} step ${index + 1} ${step.name}`.replace(/[^\w ./-]/g, '_');
      const { statements, files } = shipmentsOf(step, steps, taken, context);
      const { tables, query } = mapping(step, `${context.tablePrefix}_${index + 1}`, files, context);
      return [
        `SET ${JOB_NAME_SETTING}=${title}`,
        `SET ${JOB_NAME_SETTING}`,
        ...(step.reducers > 0 ? [`SET ${dialect.reducersSetting}=${step.reducers}`] : []),
        ...statements,
        ...tables,
        `${dialect.insertInto(step.output)}\n${reducing(step, query, files, dialect)}`,
      ];
    }),
  ];
}

export function scriptOf(groups: readonly (readonly string[])[]): string {
  const filled = groups.filter(({ length }) => length > 0);
  return filled.map((statements) => statements.map((statement) => `${statement};\n`).join('')).join('\n');
}

/** A session adds a file once, and all that it adds lands in one folder. `taken` is what lies there, by name. */
function shipmentsOf(
  step: Step,
  steps: readonly Step[],
  taken: Map<string, string>,
  { dialect, localFolder, outputs }: Context,
): { statements: string[]; files: ShippedFile[] } {
  const statements: string[] = [];
  const files = step.files.map((file) => {
    const rivalFor = (name: string): string | undefined =>
      taken.get(name) === file.path ? undefined : taken.get(name);
    const isOutput = outputs?.has(file.path) || steps.some(({ output }) => output === file.path);
    // A mapper and a reducer often have one name. The second is reached by its path, as an output is.
    const byPath = isOutput || (lastName(file.path) !== file.name && rivalFor(lastName(file.path)) !== undefined);
    const { place, ...shipment } = byPath ? dialect.shipFolder(file, localFolder) : dialect.ship(file);
    const rival = rivalFor(file.name) ?? rivalFor(place);
    if (rival !== undefined) {
      throw new Failure(
        `${dialect.name} keeps a job's files in one folder, where ${rival} and ${file.path} would have the same name. ` +
          'Rename one of them.',
      );
    }
    if (!taken.has(place)) statements.push(...shipment.statements);
    taken.set(place, file.path).set(file.name, file.path);
    return { name: file.name, path: place };
  });
  return { statements, files };
}

function sourcesOf(inputs: readonly string[], { sources }: Context): Source[] {
  return [...new Set(inputs.map((folder): Source => sources.get(folder) ?? { kind: 'records', folder }))];
}

/** The step's tables, and a query of all that its mappers make of them, with the one column `line`. */
function mapping(
  step: Step,
  prefix: string,
  files: readonly ShippedFile[],
  context: Context,
): { tables: string[]; query: string } {
  const { dialect } = context;
  const tables: string[] = [];
  const queryOf = (source: Source): string => {
    if (source.kind === 'list') return `SELECT explode(array(${source.lines.map(literal).join(',\n  ')})) AS line`;
    const name = `${prefix}_${tables.length + 1}`;
    tables.push(dialect.table(name, source.folder, source.kind === 'input' ? source.files : undefined));
    return `SELECT ${source.kind === 'input' ? tagged(dialect) : dialect.line} AS line FROM ${name}`;
  };
  const mapped = mappersOf(step).map(({ inputs, command, env }) => {
    const sources = sourcesOf(inputs, context);
    const hasTags = sources.some(({ kind }) => kind === 'input' || kind === 'tagged');
    const variables = { ...env, ...(hasTags && { [TASK_VARIABLES.taggedLines]: '1' }) };
    return through(command, variables, sources.map(queryOf).join(UNION), files, dialect);
  });
  return {
    tables,
    query: mapped.length === 1 ? mapped[0] : mapped.map((each) => `SELECT line\n${from(each)}`).join(UNION),
  };
}

/**
 * One mapper may get several splits, so each line says where it is from. On its way a line becomes a Java string, with
 * U+FFFD for bytes that are not UTF-8. The pattern sees it in that form too, and such a line goes as hex digits.
 */
function tagged({ line, fileName, position }: Dialect): string {
  const tag = `CAST(${position} AS STRING), ':', ${fileName}, '\\t'`;
  return `if(${line} RLIKE '[\\uFFFD]',\n  concat('#', ${tag}, hex(${line})),\n  concat(${tag}, ${line}))`;
}

/** The shuffle and the reducer. There is no place for a combiner, which may always be left out. */
function reducing(step: Step, mapped: string, files: readonly ShippedFile[], dialect: Dialect): string {
  if (step.reducers === 0) return mapped;
  const fields = (count: number): string => `substring_index(line, '\\t', ${count})`;
  const [partition, key] = [fields(step.partitionFields ?? step.keyFields), fields(step.keyFields)];
  const sorted = `SELECT line\n${from(mapped)}\nDISTRIBUTE BY ${partition} SORT BY ${key}`;
  return through(step.reducer, step.env, sorted, files, dialect);
}

function through(
  command: Command | undefined,
  env: Step['env'],
  query: string,
  files: readonly ShippedFile[],
  dialect: Dialect,
): string {
  if (command === undefined || command.join() === 'cat') return query;
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const using = dialect.using(['env', ...variables, ...command], files);
  return `SELECT TRANSFORM(line) ${dialect.raw}\nUSING ${using}\nAS (line) ${dialect.raw}\n${from(query)}`;
}

function from(query: string): string {
  return `FROM (\n${query.replace(/^/gm, '  ')}\n) t`;
}

// These keep Hadoop from changing a script's lines, which TRANSFORM never does.
const NEEDLESS = /^stream\.((map|reduce)\.output|num\.reduce\.output\.key\.fields)$/;

/** Refuses whatever in a step the SQL would not keep. */
function refuseStep(step: Step, dialect: Dialect): void {
  const property = Object.keys(step.properties).find((name) => !NEEDLESS.test(name));
  const culprit = step.archives.length > 0 ? `the archive ${step.archives[0].path}` : property && `-D ${property}`;
  if (!culprit) return;
  throw new Failure(`step ${step.name} has ${culprit}, which ${dialect.name} cannot express. Use --engine hadoop.`);
}
