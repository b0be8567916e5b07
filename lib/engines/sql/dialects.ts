// All that differs between the SQL of Spark and that of Hive.
import { quoteCommand, quoteWord } from '../../base/shell.ts';
import type { Command, ShippedFile } from '../../hadoop/step.ts';
import { encodedUri, hasGlob, lastName, qualified } from '../../storage/hadoop/paths.ts';
import { isRemote } from '../../storage/storage.ts';
import { cannotHold, exactGlob, literal, verbatim } from './quoting.ts';

export interface Dialect {
  name: 'Spark' | 'Hive';
  /** What the result depends on, whatever the site's defaults are. */
  settings: Readonly<Record<string, string>>;
  reducersSetting: string;
  splitSetting: string;
  /** A table can be some of a folder's files. Otherwise it is a whole folder, with a plain path. */
  readsSingleFiles: boolean;
  /** A task that fails to read its input never closes its script's stdin, and so waits for it for ever. */
  hangsOnDamagedInput: boolean;
  /** Its server may work on files as this user, and not as the one who sent the statements. */
  serverUser?: string;
  /** Declares text files as a table that ends with the session. */
  table(name: string, folder: string, files?: readonly string[]): string;
  /** A table's one column, the file that a row of it came from, and the offset there of the row or of its split. */
  line: string;
  fileName: string;
  position: string;
  /** The row format under which a script gets and gives whole lines, untouched. */
  raw: string;
  insertInto(folder: string): string;
  /** The `USING` string. Each of `files` is a name for the script to find, and where the task has it. */
  using(command: Command, files: readonly ShippedFile[]): string;
  /** Brings a file to the tasks. */
  ship(file: ShippedFile): Shipment;
  /** The same for a step's output. `localFolder` is for the client's own use. */
  shipFolder(folder: ShippedFile, localFolder: string): Shipment;
  /** Statements that work on files, if it has any. */
  files?: { mkdir(folder: string): string; copy(from: string, to: string): string; remove(folder: string): string };
}

export interface Shipment {
  statements: string[];
  /** Where a task then has it: a name among the added files, or an absolute path. */
  place: string;
}

export const spark: Dialect = {
  name: 'Spark',
  settings: {
    // Adaptive execution would merge the reducers' partitions.
    'spark.sql.adaptive.enabled': 'false',
    'spark.sql.parser.escapedStringLiterals': 'false',
    'spark.sql.files.ignoreCorruptFiles': 'false',
    'spark.sql.files.ignoreMissingFiles': 'false',
    'spark.sql.files.maxRecordsPerFile': '0',
  },
  reducersSetting: 'spark.sql.shuffle.partitions',
  splitSetting: 'spark.sql.files.maxPartitionBytes',
  readsSingleFiles: true,
  hangsOnDamagedInput: false,
  table(name, folder, files = []) {
    const names = files.map(exactGlob).join();
    const glob = [exactGlob(qualified(folder)), files.length > 1 ? `{${names}}` : names].filter(Boolean).join('/');
    return `CREATE OR REPLACE TEMPORARY VIEW ${name} USING text OPTIONS (path ${literal(glob)})`;
  },
  line: 'value',
  fileName: 'input_file_name()',
  position: 'input_file_block_start()',
  // Unlike Hive's SerDe, this needs no metastore, which takes most of Spark's time to start.
  raw: `ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\n' NULL DEFINED AS '\\n'`,
  insertInto: (folder) =>
    `INSERT OVERWRITE DIRECTORY ${literal(qualified(folder))} USING text OPTIONS (compression 'none')`,
  // Spark gives the string to bash.
  using(command, files) {
    // Spark 4 puts added files in a folder named after the session, but starts scripts in the one above.
    const added = files.find(({ path }) => !path.startsWith('/'));
    const entering = added ? [`test -e ${quoteWord(`./${added.path}`)} || cd ./????????-????-*`] : [];
    // An executor's tasks share that folder, so another may be making the same link.
    const linking = files
      .filter(({ name, path }) => name !== path)
      .map(({ name, path }) => [`./${name}`, path.startsWith('/') ? path : `./${path}`].map(quoteWord))
      .map(([name, path]) => `(test ${name} -ef ${path} || ln -sfn ${path} ${name} || true)`);
    return literal([...entering, ...linking, quoteCommand(command)].join(' && '));
  },
  ship: addedAsItIs,
  // Spark will not send a local folder to other executors, but they wrote it, so they can reach it.
  shipFolder: (folder) => (isRemote(folder.path) ? addedAsItIs(folder) : { statements: [], place: folder.path }),
};

const HIVE_RAW =
  `ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe'` +
  ` WITH SERDEPROPERTIES ('field.delim'='\\n', 'serialization.null.format'='\\n')`;

export const hive: Dialect = {
  name: 'Hive',
  settings: {
    // Hive would otherwise drop the SORT BY with no warning.
    'hive.remove.orderby.in.subquery': 'false',
    // Hive would join small parts, and their lines would then be out of order.
    'hive.merge.mapfiles': 'false',
    'hive.merge.mapredfiles': 'false',
    'hive.merge.tezfiles': 'false',
    'hive.exec.compress.output': 'false',
    'hive.transform.escape.input': 'false',
    // Every setting becomes a variable, and a list of many inputs is longer than a variable may be.
    'hive.script.operator.truncate.env': 'true',
  },
  reducersSetting: 'mapreduce.job.reduces',
  splitSetting: 'mapreduce.input.fileinputformat.split.maxsize',
  readsSingleFiles: false,
  hangsOnDamagedInput: true,
  // That is so under hive.server2.enable.doAs=false.
  serverUser: 'hive',
  table: (name, folder) =>
    `CREATE TEMPORARY EXTERNAL TABLE ${name} (line STRING)\n  ${HIVE_RAW}\n` +
    `  STORED AS TEXTFILE LOCATION ${literal(qualified(folder))} TBLPROPERTIES ('external.table.purge'='false')`,
  line: 'line',
  fileName: 'INPUT__FILE__NAME',
  position: 'BLOCK__OFFSET__INSIDE__FILE',
  raw: HIVE_RAW,
  insertInto(folder) {
    const what = `the output folder ${folder}`;
    if (hasGlob(folder)) throw cannotHold(what, /[*?[\]{}\\]/.exec(folder)?.[0] ?? '');
    return `INSERT OVERWRITE DIRECTORY ${verbatim(qualified(folder), what)}\n  ${HIVE_RAW}\n  STORED AS TEXTFILE`;
  },
  // Hive uses no shell, and cuts the string at the spaces that are outside quotes.
  using(command) {
    const words = command.map((word) => {
      const culprit = /[\p{Cc}\\;'"]|\$\{/u.exec(word)?.[0];
      if (culprit !== undefined) throw cannotHold(`the command word ${word}`, culprit);
      return word.includes(' ') ? `"${word}"` : word;
    });
    return `'${words.join(' ')}'`;
  },
  // A file that tasks know by another name has already been staged under that name.
  ship: addedAsItIs,
  shipFolder: ({ path, name }, localFolder) => ({
    statements: [
      `dfs -getmerge ${qualified(path)} ${qualified(localFolder)}/${name}`,
      addFile(`${localFolder}/${name}`),
    ],
    place: name,
  }),
  files: {
    mkdir: (folder) => `dfs -mkdir -p ${qualified(folder)}`,
    copy: (from, to) => `dfs -cp -f '${exactGlob(qualified(from))}' '${qualified(to)}'`,
    remove: (folder) => `dfs -rm -r -f -skipTrash ${qualified(folder)}`,
  },
};

function addedAsItIs({ path }: ShippedFile): Shipment {
  return { statements: [addFile(path)], place: lastName(path) };
}

function addFile(path: string): string {
  return `ADD FILE ${encodedUri(path).replace(/['()*!]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)}`;
}
