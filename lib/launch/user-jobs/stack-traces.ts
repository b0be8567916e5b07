import type { SourceMap, SourceMapPayload, SourceMapping } from 'node:module';

/**
 * Makes stack traces name the TypeScript that a bundle came from. Node's own `--enable-source-maps` needs a flag that a
 * cluster would have to pass on, and reads the map at every start; this reads it when a trace is first looked at.
 *
 * `linesBefore` were put in front of the code that the map describes.
 *
 * Its text is copied into each bundle, so it may use nothing from outside itself.
 */
export function mapStackTraces(bundle: string, linesBefore: number = 0): void {
  let map: SourceMap | undefined;
  const readMap = (): SourceMap => {
    const code = process.getBuiltinModule('node:fs').readFileSync(bundle, 'utf8');
    const json = Buffer.from(code.slice(code.lastIndexOf(',') + 1), 'base64').toString();
    return new (process.getBuiltinModule('node:module').SourceMap)(JSON.parse(json) as SourceMapPayload);
  };
  const placeOf = (line: number, column: number): string => {
    try {
      const entry = (map ??= readMap()).findEntry(line - 1 - linesBefore, column - 1) as SourceMapping;
      if (entry.generatedLine === line - 1 - linesBefore && entry.originalSource) {
        return `${decodeURIComponent(entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
      }
    } catch {
      // The error that is being reported matters more than this one.
    }
    return `${bundle.slice(bundle.lastIndexOf('/') + 1)}:${line}:${column}`;
  };
  const describe = (frame: NodeJS.CallSite): string => {
    const text = (frame as { toString(): string }).toString();
    const [line, column] = [frame.getLineNumber() ?? 1, frame.getColumnNumber() ?? 1];
    return text.replace(`${bundle}:${line}:${column}`, () => placeOf(line, column));
  };
  Error.prepareStackTrace = (error, frames) =>
    [Error.prototype.toString.call(error), ...frames.map(describe)].join('\n    at ');
}
