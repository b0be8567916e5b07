import { Mean, reducer } from 'mrpipe';
import job from './job.ts';

reducer({
  job,
  reads: 'station, day, its mean level',
  writes: 'result',
  reduce(records, { result }) {
    for (const station of records.groups()) {
      let previous: number | undefined;
      let largest: { date: string; rise: number } | undefined;
      // The days arrive in order, so a station may have more of them than memory could hold.
      for (const day of station.groups()) {
        const level = day.merge(new Mean()).value;
        const rise = level - (previous ?? level);
        if (rise > (largest?.rise ?? 0)) largest = { date: day.key[0], rise };
        previous = level;
      }
      result({ station: station.key[0], date: largest?.date ?? null, rise: largest?.rise ?? null });
    }
  },
});
