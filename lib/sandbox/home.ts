import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { formatConfiguration } from '../hadoop/properties.ts';
import { packageRoot } from '../base/package-root.ts';
import { quoteCommand, quoteWord } from '../base/shell.ts';
import { SESSION_VARIABLE } from '../storage/hadoop/session.ts';
import { homeVariablesOf, type Settings, SETTINGS_FILE, sitePropertiesOf, streamingJarIn } from './settings.ts';

export const PROGRAMS = ['hadoop', 'hdfs', 'yarn', 'mapred'];

/** The scripts that start and stop a cluster, which here do nothing. */
export const DAEMON_SCRIPTS = [
  ...['all', 'dfs', 'yarn', 'mapred'].flatMap((part) => [`start-${part}.sh`, `stop-${part}.sh`]),
  ...['hadoop-daemon', 'hadoop-daemons', 'yarn-daemon', 'yarn-daemons', 'mr-jobhistory-daemon'].map(
    (name) => `${name}.sh`,
  ),
];

// Scripts look for these in what `jps` lists. No system gives a process such an id, so killing one harms nothing.
const DAEMONS = ['NameNode', 'DataNode', 'SecondaryNameNode', 'ResourceManager', 'NodeManager'].map(
  (name, index) => `${99_000_001 + index} ${name}`,
);

// A distribution's launcher names its own libexec folder. It still reads this file, but without its arguments.
const STOP = `case \${0##*/} in ${PROGRAMS.join('|')})
  echo "mrpipe: $0 is a real Hadoop, and was stopped. In the sandbox, call \${0##*/} with no path." >&2
  exit 1
esac
`;

/** Each launcher of a real Hadoop starts by sourcing a file of HADOOP_LIBEXEC_DIR, which hands the call to the sandbox. */
function takeOver(home: string): string {
  return `case \${0##*/} in
  ${PROGRAMS.join('|')}) exec ${quoteWord(join(home, 'bin'))}/"\${0##*/}" "$@" ;;
  ${DAEMON_SCRIPTS.join('|')}) exit 0 ;;
esac
`;
}

/** Fills the folder that stands for an installed Hadoop, and gives the variables that lead a script to it. */
export function installHome(settings: Settings): Record<string, string> {
  const { home } = settings;
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  };
  write(join(home, SETTINGS_FILE), JSON.stringify(settings));
  for (const program of PROGRAMS) {
    const command = [process.execPath, join(packageRoot, 'dist/sandbox.js'), home, program];
    write(join(home, 'bin', program), `#!/bin/sh\nexec ${quoteCommand(command)} "$@"\n`);
  }
  write(join(home, 'bin/jps'), `#!/bin/sh\nprintf '%s\\n' ${quoteCommand(DAEMONS)}\n`);
  for (const script of DAEMON_SCRIPTS) write(join(home, 'sbin', script), '#!/bin/sh\n');
  for (const program of PROGRAMS) write(join(home, `libexec/${program}-config.sh`), takeOver(home));
  write(join(home, 'etc/hadoop/hadoop-env.sh'), STOP);
  write(join(home, 'etc/hadoop/core-site.xml'), formatConfiguration(sitePropertiesOf(settings)));
  const jar = streamingJarIn(home);
  write(jar, 'This file stands for the streaming jar in mrpipe sandbox.\n');
  return {
    ...homeVariablesOf(home),
    // These are no names of Hadoop's, but many scripts expect the user's profile to set one of them.
    HADOOP_STREAMING: jar,
    HADOOP_STREAMING_JAR: jar,
    HADOOP_CMD: join(home, 'bin/hadoop'),
    // There is no Java here, so mrpipe's own Hadoop engine need not try to keep a JVM.
    [SESSION_VARIABLE]: 'off',
    PATH: [join(home, 'bin'), join(home, 'sbin'), process.env.PATH ?? '/usr/bin:/bin'].join(delimiter),
  };
}
