import { mapper } from '../../lib/index.ts';
import { gatherReadings } from '../../lib/analyses/series/gather-readings.ts';
import { align } from '../../lib/analyses/series/jobs.ts';

mapper({ job: align, reads: 'series', ...gatherReadings() });
