import { codeOf, describeError, Failure } from '../../base/errors.ts';
import type { Properties } from '../../hadoop/properties.ts';
import { FileSystems, InvalidPath } from '../../streaming/file-systems.ts';
import type { Session } from '../session.ts';
import { Attributes } from './attributes.ts';
import { type Item, itemsOf, MISSING } from './item.ts';

/** One command of `hadoop fs`. */
export interface FsCommand {
  /** Its flags are read from this: `[-f]` takes no value, and `[-t <count>]` takes one. */
  usage: string;
  /** The fewest and the most arguments. */
  takes: [number, number?];
  /** An argument may start with a dash, as the mode in `-chmod -w` does. */
  takesDashes?: boolean;
  run(call: Call): void | Promise<void>;
}

/** A mistake in a command's words, for which Hadoop prints the usage and exits with 255. */
export class BadArguments extends Error {}

const SYSTEM_ERRORS: Record<string, string> = {
  EPIPE: 'Unable to write to output stream.',
  ENOTDIR: 'Part of the path is not a directory.',
};

/** One run of a command. As in Hadoop, a path that fails is reported, and the command goes on to the next. */
export class Call {
  readonly name: string;
  readonly session: Session;
  readonly properties: Properties;
  readonly fileSystems: FileSystems;
  readonly attributes: Attributes;
  readonly args: string[] = [];
  hasFailed: boolean = false;
  private readonly flags = new Map<string, string>();

  constructor(name: string, session: Session, properties: Properties) {
    this.name = name;
    this.session = session;
    this.properties = properties;
    this.fileSystems = new FileSystems(properties['fs.defaultFS'], session.settings.root);
    this.attributes = new Attributes(session.settings.root, properties);
  }

  /** Flags end at the first other word, and cannot be joined: `-rf` is no flag. */
  parse(given: readonly string[], { usage, takes: [fewest, most = Infinity], takesDashes }: FsCommand): void {
    const words = [...given];
    const known = new Map([...usage.matchAll(/[[|]-([\w-]+)( <)?/g)].map(([, flag, value]) => [flag, Boolean(value)]));
    while (/^-./.test(words[0] ?? '')) {
      // The letters of -cp -ptopax say what to preserve, and -p preserves all that the sandbox knows.
      const word = words.splice(0, 1)[0].replace(/^-p[topax]+$/, this.name === 'cp' ? '-p' : '$&');
      const takesValue = known.get(word.slice(1));
      if (word === '--') break;
      if (takesValue !== undefined) this.flags.set(word.slice(1), (takesValue && words.shift()) || '');
      else if (takesDashes) this.args.push(word);
      else throw new BadArguments(`Illegal option ${word}`);
    }
    const count = this.args.push(...words);
    if (count < fewest) throw new BadArguments(`Not enough arguments: expected ${fewest} but got ${count}`);
    if (count > most) throw new BadArguments(`Too many arguments: expected ${most} but got ${count}`);
    if (this.args.includes('')) throw new BadArguments('Can not create a Path from an empty string');
  }

  has(...flags: string[]): boolean {
    return flags.some((flag) => this.flags.has(flag));
  }

  valueOf(flag: string): string | undefined {
    return this.flags.get(flag);
  }

  print(line: string): void {
    this.session.write(`${line}\n`);
  }

  report(error: unknown): void {
    if (error instanceof BadArguments || error instanceof InvalidPath) throw error;
    this.hasFailed = true;
    this.session.say(`${this.name}: ${SYSTEM_ERRORS[codeOf(error) ?? ''] ?? describeError(error)}`);
  }

  /** Does `work` for each, and gives what those that succeeded gave. */
  forEach<T, R>(all: Iterable<T>, work: (each: T) => R): R[] {
    return [...all].flatMap((each) => {
      try {
        return [work(each)];
      } catch (error) {
        this.report(error);
        return [];
      }
    });
  }

  /** What globs stand for. One that matches nothing is an error, unless it `mayMatchNothing`. */
  expand(globs: readonly string[] = this.args, mayMatchNothing: boolean = false): Item[] {
    return this.forEach(globs, (glob) => {
      const items = itemsOf(glob, this.fileSystems);
      if (items.length === 0 && !mayMatchNothing) throw new Failure(`\`${glob}': ${MISSING}`);
      return items;
    }).flat();
  }

  /** Does `work` for each item that exists, and reports the others. */
  forExisting(items: readonly Item[], work: (item: Item) => void): void {
    this.forEach(items, (item) => {
      if (!item.stats) throw item.error(MISSING);
      work(item);
    });
  }

  childrenOf(folder: Item): Item[] {
    const { location } = folder;
    // Hadoop's local file system keeps checksums in such files, and hides them.
    const listed = location.children().filter(({ name }) => !location.isLocal || !/^\..*\.crc$/s.test(name));
    return this.forEach(listed, (child) => folder.below(child));
  }

  /** Does `work` for each item and, if `recursive`, for all below it. */
  walk(items: readonly Item[], recursive: boolean, work: (item: Item) => void): void {
    this.forExisting(items, (item) => {
      work(item);
      if (recursive) this.walk(this.childrenOf(item), true, work);
    });
  }
}
