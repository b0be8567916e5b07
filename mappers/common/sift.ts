import { siftNotes } from '../../lib/jobs/sift.ts';

siftNotes(process.argv.slice(2));
