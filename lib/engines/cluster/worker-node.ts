import { existsSync, realpathSync } from 'node:fs';
import { UsageError } from '../../base/errors.ts';
import type { ShippedFile } from '../../hadoop/step.ts';
import type { EngineSettings } from '../engine.ts';

const SHIPPED_NAME = 'mrpipe-node';

/** How tasks call Node, and the binary to ship if they are to bring their own. */
export function workerNode({ node, shipNode }: EngineSettings): { program: string; files: ShippedFile[] } {
  if (!shipNode) return { program: node ?? 'node', files: [] };
  if (node !== undefined && !existsSync(node))
    throw new UsageError(
      `there is no file ${node}. With --ship-node, --node names the binary here that is to be sent.`,
    );
  if (node === undefined && !isSelfContained()) {
    throw new UsageError(
      `${process.execPath} would not run on a Linux worker by itself. ` +
        'Unpack a Linux build from nodejs.org, and add --node with the path of its bin/node.',
    );
  }
  return {
    program: `./${SHIPPED_NAME}`,
    files: [{ path: realpathSync(node ?? process.execPath), name: SHIPPED_NAME }],
  };
}

/** A distribution's own Node is a small program that loads libnode. */
function isSelfContained(): boolean {
  return (
    process.platform === 'linux' && `${(process.config.variables as { node_shared?: boolean }).node_shared}` !== 'true'
  );
}
