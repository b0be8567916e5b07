import { dataset, field } from '../../input/dataset.ts';

const ticker = field.text({ upperCase: true, aliases: ['symbol'] });

export const prices = dataset({
  name: 'prices',
  fields: {
    ticker,
    open: field.number(),
    close: field.number({ above: 0 }),
    adj_close: field.number(),
    low: field.number(),
    high: field.number(),
    volume: field.number(),
    date: field.date(),
  },
});

export const companies = dataset({
  name: 'companies',
  fields: {
    ticker,
    exchange: field.text({ allowEmpty: true }),
    name: field.text(),
    sector: field.text({ allowEmpty: true }),
    industry: field.text({ allowEmpty: true }),
  },
});
