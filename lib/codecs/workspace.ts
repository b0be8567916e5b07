/** Only the part that is touched takes memory. What does not fit is decoded in JavaScript. */
export const WORKSPACE_SIZE = 16 * 2 ** 20;
/** Kernels load and store whole vectors, so their input and their output each need this much room after them. */
export const SLACK = 64;

export interface Kernel<Exports> {
  exports: Exports;
  workspace: Uint8Array;
}

let memory: WebAssembly.Memory | undefined;

/**
 * Loads a decoder in WebAssembly when it is first needed. Decoders keep nothing between calls, and so share one memory.
 * There is none under a limit on virtual memory, since V8 reserves 10 GB for it.
 */
export function lazyKernel<Exports>(binary: Uint8Array): () => Kernel<Exports> | undefined {
  let kernel: Kernel<Exports> | undefined;
  let isDenied = false;
  return () => {
    if (kernel || isDenied) return kernel;
    try {
      memory ??= new WebAssembly.Memory({ initial: WORKSPACE_SIZE / 2 ** 16 });
      const module = new WebAssembly.Module(binary as BufferSource);
      const { exports } = new WebAssembly.Instance(module, { workspace: { memory } });
      kernel = { exports: exports as Exports, workspace: new Uint8Array(memory.buffer) };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      isDenied = true;
    }
    return kernel;
  };
}
