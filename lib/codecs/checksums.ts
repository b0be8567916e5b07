import loadXxhash, { type XXHashAPI } from 'xxhash-wasm';

let loaded: Promise<XXHashAPI> | undefined;

/** The hash with which zstd and LZ4 check their content. */
export function xxhash(): Promise<XXHashAPI> {
  return (loaded ??= loadXxhash());
}

export function verify(stored: number, computed: number): void {
  if (stored >>> 0 !== computed >>> 0) throw new Error('it fails its checksum');
}
