import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseConfiguration } from '../../hadoop/configuration-file.ts';
import { underCurrentNames } from '../../hadoop/properties.ts';
import { hadoopBin } from '../../storage/hadoop/installation.ts';

type Properties = Record<string, string | undefined>;

const RATIO = 'mapreduce.job.heap.memory-mb.ratio';
const HEAP_SIZE = /(^|\s)-Xm[sx]\S+/g;

/**
 * Hadoop gives a task's JVM four fifths of its container, which leaves too little for the script that does the work.
 * The ratio does nothing where the site fixes both sizes, as EMR does, so there the site's `-Xmx` is replaced.
 */
export function heapProperties(given: Properties, site: Properties = siteProperties()): Record<string, string> {
  const properties: Record<string, string> = { [RATIO]: given[RATIO] ?? '0.5' };
  for (const phase of ['map', 'reduce']) {
    const [optionsName, memoryName] = [`mapreduce.${phase}.java.opts`, `mapreduce.${phase}.memory.mb`];
    const optionsIn = (source: Properties): string | undefined =>
      source[optionsName] ?? source['mapred.child.java.opts'];
    const heap = Math.floor(Number(given[memoryName] ?? site[memoryName]) * Number(properties[RATIO]));
    const options = optionsIn(site);
    if (optionsIn(given) === undefined && options?.includes('-Xmx') && heap > 0)
      properties[optionsName] = `${options.replace(HEAP_SIZE, '')} -Xmx${heap}m`.trim();
  }
  return properties;
}

function siteProperties(): Properties {
  const bin = hadoopBin();
  const folders = bin ? [process.env.HADOOP_CONF_DIR, join(dirname(bin), 'etc/hadoop'), '/etc/hadoop/conf'] : [];
  const file = join(folders.find((folder) => folder && existsSync(folder)) ?? '', 'mapred-site.xml');
  if (!bin || !existsSync(file)) return {};
  try {
    return underCurrentNames(Object.fromEntries(parseConfiguration(readFileSync(file))));
  } catch {
    // Hadoop's own client will say what is wrong with the file.
    return {};
  }
}
