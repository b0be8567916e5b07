import { localPath } from '../storage/local.ts';
import { storageFor } from '../storage/storage-for.ts';
import { isRemote } from '../storage/storage.ts';
import { type Selection, selectionOf } from './dataset.ts';
import { filesOf, localFiles } from './folders/files.ts';
import type { Sniffer } from './format.ts';
import { snifferOf } from './formats.ts';
import type { InputOverrides } from './reading.ts';

/** Works out how each file of an input is laid out, wherever it is, reading as little of it as will do. */
export function inputSniffer(input: Selection | 'lines', overrides: InputOverrides): Sniffer {
  const request = { selection: selectionOf(input), overrides };
  const local = snifferOf(localFiles, request);
  let remote: Promise<Sniffer> | undefined;
  return async (file) => {
    if (!isRemote(file.path)) return local({ ...file, path: localPath(file.path) });
    remote ??= storageFor(file.path).then((storage) => snifferOf(filesOf(storage), request));
    return (await remote)(file);
  };
}
