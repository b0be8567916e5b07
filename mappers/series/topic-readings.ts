import { similarity } from '../../lib/analyses/series/jobs.ts';
import { gatherReadings } from '../../lib/analyses/series/reading-table.ts';
import { mapper } from '../../lib/index.ts';

mapper({ job: similarity, reads: 'topics', ...gatherReadings() });
