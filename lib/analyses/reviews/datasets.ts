import { dataset, field } from '../../input/dataset.ts';

export const BEST_SCORE = 5;

// The other names are those of Amazon's reviews as they were published in 2013, 2014, 2015, 2018 and 2023.
export const reviews = dataset({
  name: 'reviews',
  fields: {
    Id: field.text({ aliases: ['review_id'] }),
    ProductId: field.text({
      aliases: ['asin', 'product/productId', 'item_id'],
      vagueAliases: ['parent_asin', 'product', 'item', 'business_id'],
    }),
    UserId: field.text({
      aliases: ['reviewerID', 'customer_id', 'review/userId'],
      vagueAliases: ['user', 'reviewer', 'customer'],
    }),
    ProfileName: field.text({ allowEmpty: true, aliases: ['reviewerName', 'review/profileName'] }),
    HelpfulnessNumerator: field.integer({ aliases: ['helpful_votes', 'helpful_vote'] }),
    HelpfulnessDenominator: field.integer({ aliases: ['total_votes'] }),
    Score: field.integer({
      min: 1,
      max: BEST_SCORE,
      aliases: ['overall', 'star_rating', 'rating', 'stars', 'review/score'],
    }),
    Time: field.unixTime({
      aliases: ['unixReviewTime', 'review_date', 'timestamp'],
      vagueAliases: ['reviewTime', 'date', 'sort_timestamp'],
    }),
    Summary: field.text({ allowEmpty: true, aliases: ['review_headline', 'review/summary'], vagueAliases: ['title'] }),
    Text: field.text({ allowEmpty: true, aliases: ['reviewText', 'review_body'] }),
  },
});
