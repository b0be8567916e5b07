import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../base/package-root.ts';
import { ARCHIVE_SUFFIX, type Shipment } from '../../protocol/shipment.ts';
import { hashOf, keepBuilt } from './cache.ts';
import { loadLibrary } from './load-library.ts';
import { stampOf } from './memory.ts';
import type { Archive } from './packages/archive.ts';
import { SCRIPT_BUNDLE } from './script-bundle.ts';
import { mapStackTraces } from './stack-traces.ts';

const SCRIPT_LIBRARY = join(packageRoot, 'dist/script-library.cjs');
const SHIPMENT_LIBRARY = join(packageRoot, 'dist/shipment-library.cjs');

/** A script, less the library. `code` is a bundle that ends in its source map, and the others go around it. */
export interface OwnPart {
  before: string;
  code: string;
  after: string;
}

/** Changes whenever mrpipe is built or installed again. */
export function installationStamp(): string {
  return stampOf(SCRIPT_LIBRARY);
}

/** The job's own code is in a function, so that its names hide no global from the library. */
export function handWrittenPart(code: string): OwnPart {
  return { before: 'const mrpipeExport = (name) => mrpipeApi[name];\n(function () {', code, after: '})();' };
}

/** `code` is what the launcher has run for a chain, so both have the very same callbacks. `stamp` is the script's work. */
export function chainPart(code: string, exportName: string, stamp: object): OwnPart {
  const after = [
    "})(mrpipeModule, mrpipeModule.exports, (name) => (name === 'mrpipe' ? mrpipeApi : require(name)));",
    `const mrpipeChain = mrpipeModule.exports[${JSON.stringify(exportName)}] ?? mrpipeModule.exports;`,
    `mrpipeLibrary.runChainScript(mrpipeChain, ${JSON.stringify(stamp)});`,
  ];
  const before = 'const mrpipeModule = { exports: {} };\n(function (module, exports, require) {';
  return { before, code, after: after.join('\n') };
}

/** Gives the folder of the cache that has each script (name → its part) as one file. They are made only if it lacks them. */
export function keepScripts(parts: ReadonlyMap<string, OwnPart>, archive: Archive | undefined): string {
  const shipment = archive && { name: archive.name, home: archive.home, builtOn: archive.builtOn };
  const key = hashOf(JSON.stringify([installationStamp(), archive, [...parts]]));
  let start: string | undefined;
  const files = [...parts].map(([name, part]) => [name, () => scriptOf((start ??= startOf(shipment)), part)] as const);
  return keepBuilt(key, new Map(files), {
    'code-cache': join(packageRoot, 'dist/code-cache'),
    ...(archive && { [archive.name + ARCHIVE_SUFFIX]: archive.path }),
  });
}

function scriptOf(start: string, { before, code, after }: OwnPart): string {
  const head = (linesBefore: number): string =>
    [SCRIPT_BUNDLE.banner?.js, `(${mapStackTraces.toString()})(__filename, ${linesBefore});`, start, before, ''].join(
      '\n',
    );
  const mapAt = code.lastIndexOf('//# ');
  return `${head(head(0).split('\n').length - 1)}${code.slice(0, mapAt)}${after}\n${code.slice(mapAt)}`;
}

/**
 * A script must match the launcher, so it holds this installation's library, whatever lies in a node_modules. That is
 * copied in as it was built, since bundling it again would add a quarter of a second.
 */
function startOf(shipment: Shipment | undefined): string {
  const asFunction = (path: string): string =>
    `(function (module, require, __dirname) {${readFileSync(path, 'utf8')}return module.exports;\n})`;
  const library = asFunction(SCRIPT_LIBRARY);
  const opening =
    shipment && `${asFunction(SHIPMENT_LIBRARY)}({}, require).openShipment(${JSON.stringify(shipment)}, __dirname)`;
  return [
    `const mrpipeLibrary = (${loadLibrary.toString()})(__dirname, '${hashOf(library)}',`,
    `${JSON.stringify(library)}`,
    ')({}, require, __dirname);',
    `const { folder: mrpipeFolder, load: mrpipeLoad } = ${opening ?? '{}'};`,
    'const mrpipeApi = { ...mrpipeLibrary, dataFile: mrpipeLibrary.shippedDataFile(mrpipeFolder) };',
  ].join('\n');
}
