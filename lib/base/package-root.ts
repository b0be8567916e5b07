import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The folder that mrpipe is installed in. It is searched for, as this code runs from lib/ and from dist/ alike. */
export const packageRoot: string = folderWithManifest(import.meta.dirname);

function folderWithManifest(folder: string): string {
  const parent = dirname(folder);
  return existsSync(join(folder, 'package.json')) || parent === folder ? folder : folderWithManifest(parent);
}
