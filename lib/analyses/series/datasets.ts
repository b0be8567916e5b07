import { dataset, field } from '../../input/dataset.ts';

export const series = dataset({
  name: 'series',
  fields: { name: field.text(), date: field.date(), value: field.number({ allowEmpty: true }) },
  furtherColumns: true,
  wide: true,
});
