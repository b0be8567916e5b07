#!/usr/bin/env node
import { loadCommand } from './load-command.ts';

const args = process.argv.slice(2);
process.exitCode = await loadCommand(import.meta.dirname, args[0]).main(args);

// A user's job runs in this process too, and may have left a connection open. Only then does this timer ever fire.
const LAST_WRITES_MS = 500;
setInterval(() => {
  if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
}, LAST_WRITES_MS).unref();
