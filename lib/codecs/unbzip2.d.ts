declare module 'unbzip2-stream/lib/bit_iterator.js' {
  export default function bitIterator(nextChunk: () => Buffer): { (count: number): number; bytesRead: number };
}

declare module 'unbzip2-stream/lib/bzip2.js' {
  type Bits = (count: number) => number;
  const bzip2: {
    header(bits: Bits): number;
    /** Decodes one block, and gives the member's checksum so far, or null at the member's end. */
    decompress(
      bits: Bits,
      write: (byte: number) => void,
      work: Int32Array,
      size: number,
      checksum: number,
    ): number | null;
  };
  export default bzip2;
}
