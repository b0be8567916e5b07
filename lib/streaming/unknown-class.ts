import { distance } from 'fastest-levenshtein';
import { existsSync } from 'node:fs';
import type { Failure } from '../base/errors.ts';
import { badUsage, needsJava } from './command-line.ts';

/** A flag or a property that names a class. */
export interface ClassSetting {
  name: string;
  /** The classes whose work we can do. */
  known: string[];
  /** The last names of Hadoop's other classes that fit here. Without them, any of Hadoop's might. */
  others?: string[];
}

const HADOOP = 'org.apache.hadoop.';
const SLIPS = { inPackage: 3, inName: 2 };

/** Whether Hadoop would take a `-mapper`, `-combiner` or `-reducer` for a Java class. `stats.R` is a script. */
export function isClassName(text: string): boolean {
  const isQualified = /^([a-z_]\w*\.)+[A-Z][\w$]*$/.test(text) && !/\.[A-Z]{1,3}$/.test(text);
  return (isQualified || /^Pipe(Mapper|Combiner|Reducer)$/.test(text)) && !existsSync(text);
}

/** The known class that a name is a slip for. One of that name in a package of the user's is a class of their own. */
export function meantBy(value: string, known: readonly string[]): string | undefined {
  const [givenPackage, givenName] = partsOf(value);
  const slipsFrom = (name: string): number => distance(givenName.toLowerCase(), partsOf(name)[1].toLowerCase());
  const [nearest] = known.toSorted((a, b) => slipsFrom(a) - slipsFrom(b));
  if (nearest === undefined || slipsFrom(nearest) > SLIPS.inName) return undefined;
  const isHadoops =
    givenPackage === '' ||
    distance(givenPackage.slice(0, HADOOP.length), HADOOP) <= SLIPS.inPackage ||
    distance(givenPackage, partsOf(nearest)[0]) <= SLIPS.inPackage ||
    partsOf(nearest)[0].endsWith(`.${givenPackage}`);
  return isHadoops ? nearest : undefined;
}

/** The refusal of a class that we do not have. It sends the user to Hadoop only with a job that can run there. */
export function unknownClass({ name, known, others }: ClassSetting, value: string): Failure {
  const refusal = (why: string, cure: string): Failure => badUsage(`${name} ${value} ${why}. ${cure}`);
  const choices = known.length > 0 ? `Write ${known.length > 1 ? 'one of ' : ''}${known.join(', ')}.` : 'Leave it out.';
  const [inPackage, lastName] = partsOf(value);
  const isOther = others?.includes(lastName) ?? false;
  const meant = meantBy(value, isOther ? known.filter((each) => each.endsWith(`.${lastName}`)) : known);
  if (meant) return refusal('is not a class that Hadoop streaming can use', `Write ${meant}.`);
  if (!/^(\w+\.)*[A-Z][\w$]*$/.test(value) || existsSync(value)) {
    return refusal('is no Java class, and Hadoop takes no script or command there', choices);
  }
  if (inPackage === '') {
    const cure = isOther ? 'Write it with its package, and run the job on Hadoop.' : choices;
    return refusal('has no package, so Hadoop would not find it among its own classes', cure);
  }
  if (others && inPackage.startsWith(`${HADOOP}mapreduce.`)) {
    return refusal("is of Hadoop's newer API, which streaming cannot use", choices);
  }
  if (others && !isOther && /^org\.apache\.hadoop\.(mapred|streaming|io)\./.test(inPackage)) {
    return refusal('is not a class that Apache Hadoop has for that', choices);
  }
  return needsJava(`${name} ${value}`);
}

function partsOf(name: string): [inPackage: string, lastName: string] {
  const cut = name.lastIndexOf('.') + 1;
  return [name.slice(0, cut), name.slice(cut)];
}
