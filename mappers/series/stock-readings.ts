import { mapper } from '../../lib/index.ts';
import { gatherReadings } from '../../lib/jobs/series/gather-readings.ts';
import { similarity } from '../../lib/jobs/series/jobs.ts';

mapper({ job: similarity, reads: 'stocks', ...gatherReadings() });
