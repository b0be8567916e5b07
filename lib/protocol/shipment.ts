/** The archive of packages and data files that goes with a job's scripts. It holds one folder, which has its name. */
export interface Shipment {
  /** Follows the content. The archive's file has `ARCHIVE_SUFFIX` after it. */
  name: string;
  /** Where the job's folder is in it. Each file keeps its place relative to that. */
  home: string;
  /** The `machineName()` of the launcher, for which any native addons were installed. */
  builtOn: string;
}

export const ARCHIVE_SUFFIX = '.tgz';

/** What a native addon is built for. */
export function machineName(): string {
  return `${process.platform} ${process.arch} with Node ${parseInt(process.versions.node)}`;
}
