#!/usr/bin/env node
import { loadCommand } from './load-command.ts';

const args = process.argv.slice(2);
process.exitCode = await loadCommand(import.meta.dirname, args[0]).main(args);
