declare module 'unbzip2-stream/lib/bzip2.js' {
  type ReadBits = (count: number) => number;
  const decoder: {
    /** Reads `BZh` and the block size, and readies the decoder. */
    header(bits: ReadBits): number;
    /** Decodes one block, from its marker on. */
    decompress(bits: ReadBits, emit: (byte: number) => void, work: Int32Array, size: number, crc: number): unknown;
  };
  export default decoder;
}
