// Hadoop takes nearly every path for a glob, and writes URIs with nothing percent-encoded.

export function hasGlob(path: string): boolean {
  return /[*?[\]{}\\]/.test(pathPart(path));
}

/** A glob that matches this path alone. */
export function literal(path: string): string {
  return rootOf(path) + pathPart(path).replace(/[*?[\]{}\\]/g, '\\$&');
}

/** `hdfs://namenode:8020`, or '' for a path with no scheme. */
export function rootOf(path: string): string {
  return /^[a-z][a-z0-9+.-]*:(\/\/[^/]*)?/i.exec(path)?.[0] ?? '';
}

export function pathPart(path: string): string {
  return path.slice(rootOf(path).length);
}

export function lastName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** A real URI, for the few places that parse one: `-files`, and the local side of `-put` and `-get`. */
export function encodedUri(path: string): string {
  return (rootOf(path) || 'file://') + pathPart(path).split('/').map(encodeURIComponent).join('/');
}

/** Adds `file://` to a path with no scheme, which Hadoop would look for on the cluster's own file system. */
export function qualified(path: string): string {
  return rootOf(path) ? path : `file://${path}`;
}

/** Whether a rename there is a copy of each file in turn, so that a folder cannot appear all at once. */
export function isObjectStore(path: string): boolean {
  return /^(s3[an]?|gs|wasbs?|abfss?|oss|cosn?|obs|oci|swift|tos):/i.test(path);
}

/** Hadoop's globs, and so `-input`, `-files` and `hadoop fs`, take such a name for the start of a URI. */
export function hasColon(path: string): boolean {
  return pathPart(path).includes(':');
}

/** The suffix by which Hadoop would decompress a file, or ''. */
export function codecSuffixOf(path: string): string {
  return /\.(gz|bz2|deflate|lz4|snappy|zst|lzo|lzo_deflate)$/i.exec(path)?.[0].toLowerCase() ?? '';
}
