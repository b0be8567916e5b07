import { align } from '../../lib/analyses/series/jobs.ts';
import { gatherReadings } from '../../lib/analyses/series/reading-table.ts';
import { mapper } from '../../lib/index.ts';

mapper({ job: align, reads: 'series', ...gatherReadings() });
