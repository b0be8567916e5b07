export interface Request {
  rows: number;
  seed: number;
  shuffle: boolean;
}

/** One kind of synthetic file. The same request always gives the same bytes. */
export interface Generator {
  summary: string;
  defaultRows: number;
  /** Whether `write` heeds `shuffle`. */
  canShuffle?: boolean;
  /** The file, header included. A chunk may be overwritten once the next is asked for. */
  write(request: Request): Iterable<Uint8Array | string>;
}
