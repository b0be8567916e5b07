import { mapper } from '../../lib/index.ts';
import { gatherReadings } from '../../lib/jobs/series/gather-readings.ts';
import { align } from '../../lib/jobs/series/jobs.ts';

mapper({ job: align, reads: 'series', ...gatherReadings() });
