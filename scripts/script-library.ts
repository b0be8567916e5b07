import { receiveVariables } from '../lib/script/variables.ts';

// All of mrpipe that a user's mapper, reducer or chain can call.
export * from '../lib/index.ts';
export { shippedDataFile } from '../lib/script/data-file.ts';
export { runChainScript } from '../lib/chain/runtime/script.ts';

receiveVariables();
