// On the local engine our scripts do the shuffle themselves, as Hadoop's tasks do: one sorts its records into runs, and
// the next merges those. On the local and pipe engines, each also leaves a receipt when it has finished.

/** An amount of lines, notes included. */
export interface Volume {
  records: number;
  bytes: number;
}

/** Lines in byte order, in a part of a file. */
export interface SortedRun extends Volume {
  path: string;
  start: number;
  /** The size of its longest line, which a merge must hold. */
  longest: number;
}

/** How the lines for one step's reducers are divided. */
export interface Partitioning {
  reducers: number;
  keyFields: number;
  /** As in a Step. */
  partitionFields?: number;
}

/** What a script is to do in place of reading stdin and writing stdout. */
export interface ShuffleOrders {
  /** The runs to merge into its input. */
  input?: SortedRun[];
  /** The shuffles that its output goes into, each with the file for its runs. */
  outputs: (Partitioning & { path: string })[];
  /** What of its output goes to stdout as well. */
  prints: 'all' | 'notes' | 'nothing';
  /** Starts the path of each file that it needs to merge many runs. */
  mergePrefix: string;
  /** The bytes that it may sort in. */
  memory: number;
}

export interface Receipt {
  kind: 'mapper' | 'reducer';
  /** Of a reducer. */
  read?: Volume;
  wrote: Volume;
  /** The bytes that came from stdin, and that went to stdout. */
  taken: number;
  printed: number;
  /** For each of `outputs`, the runs of each partition. */
  runs: SortedRun[][][];
  /** Of a mapper whose budget is a count: how many rows it rejected, and how many the whole job may. */
  rejects?: { count: number; allowed: number };
}

export function totalOf(volumes: readonly Volume[]): Volume {
  const sum = (part: keyof Volume): number => volumes.reduce((total, volume) => total + volume[part], 0);
  return { records: sum('records'), bytes: sum('bytes') };
}
