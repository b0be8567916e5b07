/** The build compiles WebAssembly text and inlines the binary. */
declare module '*.wat' {
  const binary: Uint8Array<ArrayBuffer>;
  export default binary;
}
