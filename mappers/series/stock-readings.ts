import { mapper } from '../../lib/index.ts';
import { gatherReadings } from '../../lib/analyses/series/gather-readings.ts';
import { similarity } from '../../lib/analyses/series/jobs.ts';

mapper({ job: similarity, reads: 'stocks', ...gatherReadings() });
