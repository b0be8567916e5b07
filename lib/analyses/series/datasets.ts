import { dataset, field } from '../../input/dataset.ts';

export const series = dataset({
  name: 'series',
  fields: {
    name: field.text({ vagueAliases: ['series', 'ticker', 'symbol'] }),
    date: field.date({ vagueAliases: ['observation_date', 'timestamp', 'datetime', 'day'] }),
    value: field.number({ allowEmpty: true, vagueAliases: ['close', 'Close/Last'] }),
  },
  furtherColumns: true,
  wide: true,
  measures: [
    'close',
    'Close/Last',
    'adj close',
    'price',
    'value',
    'open',
    'high',
    'low',
    'volume',
    'vol',
    'OpenInt',
    'change',
    'dividends',
    'stock splits',
  ],
  tellingMeasures: ['open', 'high', 'low', 'close'],
});
