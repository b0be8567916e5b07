import { siftNotes } from '../../lib/script/separate-notes.ts';

siftNotes(process.argv.slice(2));
