import { createHash, randomBytes } from 'node:crypto';
import { Failure, UsageError } from '../../base/errors.ts';
import { nearest } from '../../base/nearest.ts';
import { isHidden } from '../../protocol/folder-format.ts';
import type { Facts } from './facts.ts';
import type { Lease } from './lease.ts';
import { hasOwnName, INDEX_PREFIX, LEASE_PREFIX, notesName, outputName } from './names.ts';
import type { Checksums, Store } from './store.ts';

const FORMAT_VERSION = 1;

/** A finished step. It counts only once it is in the index. */
export interface KeptStep {
  /** Names its files. It is new each time that the step runs, so the steps that read an older output are stale. */
  id: string;
  /** Those of the map-only steps that became its mappers, and then its own. */
  names: string[];
  facts: Facts;
  /** The version of the job's source for which it is known to be right. */
  source: string;
  /** The number on its notes, which are still among its records. */
  mark: number;
  seconds: number;
  output: Checksums;
  notes: string;
}

interface Index {
  formatVersion: number;
  salt: string;
  /** The version of the job's source in the latest run, and the names of that run's steps, as far as it planned. */
  source: string;
  order: string[];
  steps: KeptStep[];
}

/**
 * What a checkpoint holds. Each change writes a new index, with a checksum, before the old one and its files go. So
 * a run that is killed at any moment leaves one that is true.
 */
export class Ledger {
  private index: Index = {
    formatVersion: FORMAT_VERSION,
    salt: randomBytes(16).toString('hex'),
    source: '',
    order: [],
    steps: [],
  };
  private number = 0;
  /** What is to be removed when the next index has been written. */
  private outdated: string[] = [];
  private readonly store: Store;
  private readonly lease: Lease;

  constructor(store: Store, lease: Lease) {
    this.store = store;
    this.lease = lease;
  }

  get salt(): string {
    return this.index.salt;
  }

  get steps(): readonly KeptStep[] {
    return this.index.steps;
  }

  get order(): readonly string[] {
    return this.index.order;
  }

  /** Reads the newest index that is whole. Returns whether there were some, and none was. */
  async load(names: readonly string[]): Promise<{ isDamaged: boolean }> {
    const numbers = names.flatMap((name) => (name.startsWith(INDEX_PREFIX) ? +name.slice(INDEX_PREFIX.length) : []));
    this.number = Math.max(0, ...numbers);
    let found: Index | undefined;
    for (const number of numbers.sort((a, b) => b - a)) found ??= parse(await this.store.read(INDEX_PREFIX + number));
    this.index = found ?? this.index;
    const wanted = new Set(this.steps.flatMap(filesOf));
    this.outdated = names.filter(
      (name) => /^mrpipe-[^/]*$/.test(name) && !name.startsWith(LEASE_PREFIX) && !wanted.has(name),
    );
    return { isDamaged: !found && names.some((name) => name.startsWith(notesName(''))) };
  }

  /** Whether an entry of the folder is none of mrpipe's. Of a kept step's output, each file is known by name. */
  isForeign(entry: { name: string; isFolder: boolean }): boolean {
    const [top, ...below] = entry.name.split('/');
    const step = this.steps.find(({ id }) => outputName(id) === top);
    if (!step || entry.isFolder || below.length === 0 || below.some(isHidden)) return !hasOwnName(entry);
    return !Object.hasOwn(step.output, below.join('/'));
  }

  /**
   * Takes the user's word that the edit since the latest run concerns only `step` and those after it. If that run had
   * no such step, its work may have been part of any other, so none is spared.
   */
  redo(step: string, known: readonly string[], source: string): void {
    const { order, source: before } = this.index;
    const names = [...new Set([...order, ...known])];
    if (!names.includes(step))
      throw new UsageError(`--redo ${step} names no step.${nearest(step, names)} The steps are ${names.join(', ')}.`);
    const earlier = order.slice(0, Math.max(0, order.indexOf(step)));
    for (const kept of this.steps) {
      if (!kept.names.every((name) => earlier.includes(name))) this.drop(kept);
      else if (kept.source === before) kept.source = source;
    }
  }

  /** Notes the steps that this run has planned so far. An earlier run that planned alike may have got further. */
  notePlan(order: readonly string[], source: string): void {
    if (order.some((name, index) => name !== this.index.order[index])) this.index.order = [...order];
    this.index.source = source;
  }

  add(step: KeptStep): void {
    this.index.steps = [...this.steps, step];
  }

  drop(step: KeptStep): void {
    this.index.steps = this.steps.filter((each) => each !== step);
    this.outdated.push(...filesOf(step));
  }

  async save(): Promise<void> {
    await this.lease.confirm();
    const name = INDEX_PREFIX + ++this.number;
    const text = JSON.stringify(this.index);
    await this.store.write(name, `${checksumOf(text)}\n${text}\n`);
    await this.store.remove(this.outdated);
    this.outdated = [name];
  }
}

export function notOurs(folder: string, name: string): Failure {
  return new Failure(
    name === ''
      ? `the checkpoint ${folder} is a file, not a folder. Choose another --checkpoint.`
      : `the checkpoint ${folder} holds ${name}, which mrpipe did not write. Move that out, or choose another --checkpoint.`,
  );
}

function filesOf({ id }: KeptStep): string[] {
  return [outputName(id), notesName(id)];
}

function parse(file: string): Index | undefined {
  const [checksum, text = ''] = file.split('\n');
  const index = checksum === checksumOf(text) ? (JSON.parse(text) as Index) : undefined;
  return index?.formatVersion === FORMAT_VERSION ? index : undefined;
}

function checksumOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
