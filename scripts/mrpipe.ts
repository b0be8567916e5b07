#!/usr/bin/env node
import { loadCommand } from './load-command.ts';

process.exitCode = await loadCommand(import.meta.dirname).main(process.argv.slice(2));
