import { manifestOf, outputFolder } from './support.ts';

const tsv = (...rows) => rows.map((row) => `${row.replaceAll('|', '\t')}\n`).join('');

/** A few rows of each built-in job, as [columns, rows]. */
export const SAMPLES = {
  'stocks/top-growth': [
    'rank:integer ticker:text growth_pct:integer min_low:decimal max_high:decimal avg_volume:decimal',
    tsv('1|AAA|120|1.0000|9.0000|10.0000', '2|BBB|-5|1.0000|2.0000|10.0000'),
  ],
  'stocks/sector-trends': [
    'sector:text year:integer total_volume:integer growth_pct:integer avg_daily_close:decimal',
    tsv('ENERGY|2016|100|5|10.0000', 'ENERGY|2017|200|-3|11.0000', 'N/A|2017|50|8|4.5000'),
  ],
  'stocks/trend-pairs': [
    'trend:text name_a:text sector_a:text name_b:text sector_b:text',
    tsv('2016:+1%|A|ENERGY|B|N/A', '2016:+2%,2017:-1%|C|N/A|D|ENERGY', '2016:+2%,2017:-1%|C|N/A|E|FINANCE'),
  ],
  'stocks/trend-groups': [
    'size:integer trend:text names:list',
    tsv('3|2016:+1%|["A","B","C"]', '2|2016:-4%|["D","E"]'),
  ],
  'reviews/monthly-top': [
    'month:month rank:integer product:text avg_score:decimal reviews:integer',
    tsv('2010-01|1|P|5.0000|3', '2010-01|2|Q|4.5000|2', '2010-02|1|Q|4.0000|7'),
  ],
  'reviews/user-favorites': ['user:text rank:integer product:text score:integer', tsv('U|1|P|5', 'U|2|Q|3', 'V|1|Q|5')],
  'reviews/similar-users': [
    'user_a:text user_b:text common:integer products:list',
    tsv('U|V|1|["P"]', 'U|W|3|["P","Q","R"]'),
  ],
  'taxi/monthly-tips': [
    'month:month tip_pct:decimal trips:integer',
    tsv('2009-01|50.0000|1', '2022-01|15.5000|9000', '2022-02||8000', '2022-03|16.0000|9500'),
  ],
  'taxi/hourly-profile': [
    'hour:hour trips:integer avg_tip:decimal stddev_tip:decimal top_payment:integer zone_pct:map',
    tsv(
      '2022-01-01 07|30|1.0000|0.0000|1|{"4":100.0000}',
      '2022-01-02 07|10|5.0000|0.0000|1|{"4":20.0000,"132":80.0000}',
    ),
  ],
  'taxi/top-destinations': [
    'day:date rank:integer zone_id:integer zone:text trips:integer avg_passengers:decimal avg_fare:decimal stddev_fare:decimal',
    tsv(
      '2022-01-01|1|4|Queens/Corona|90||9.0000|1.0000',
      '2022-01-01|2|7||60||9.0000|1.0000',
      '2022-01-02|1|7||80||9.0000|1.0000',
    ),
  ],
  'series/align': ['name:text values:list', tsv('A|[1,2,3]', 'B|[2.5,2,1]')],
  'series/similarity': [
    'rank:integer similarity:decimal stock:text topic_a:text topic_b:text',
    tsv('1|0.990000001|A|Ice|Sea', '2|0.980000000|B|Ice|Sun'),
  ],
};

export function sampleFolder(job, rows = SAMPLES[job][1], more = {}) {
  return outputFolder(manifestOf(SAMPLES[job][0], '', { job, options: { from: '2016' }, ...more }), rows);
}
