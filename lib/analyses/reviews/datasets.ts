import { dataset, field } from '../../input/dataset.ts';

export const BEST_SCORE = 5;

export const reviews = dataset({
  name: 'reviews',
  fields: {
    Id: field.text(),
    ProductId: field.text(),
    UserId: field.text(),
    ProfileName: field.text({ allowEmpty: true }),
    HelpfulnessNumerator: field.integer(),
    HelpfulnessDenominator: field.integer(),
    Score: field.integer({ min: 1, max: BEST_SCORE }),
    Time: field.unixTime(),
    Summary: field.text({ allowEmpty: true }),
    Text: field.text({ allowEmpty: true }),
  },
});
