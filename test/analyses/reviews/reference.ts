// The review jobs, as plainly as they can be written. A review is { user, product, score, time }.

export const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const distinct = (values) => [...new Set(values)].sort(byBytes);
const monthOf = ({ time }) => new Date(time * 1000).toISOString().slice(0, 7);

export function monthlyTop(reviews, top) {
  return distinct(reviews.map(monthOf)).flatMap((month) => {
    const inMonth = reviews.filter((review) => monthOf(review) === month);
    return distinct(inMonth.map(({ product }) => product))
      .map((product) => {
        const scores = inMonth.filter((review) => review.product === product).map(({ score }) => score);
        return { product, mean: scores.reduce((a, b) => a + b) / scores.length, count: scores.length };
      })
      .sort((a, b) => b.mean - a.mean || b.count - a.count)
      .slice(0, top)
      .map(({ product, mean, count }, index) => [month, index + 1, product, mean.toFixed(4), count]);
  });
}

export function userFavorites(reviews, top) {
  return distinct(reviews.map(({ user }) => user)).flatMap((user) => {
    const own = reviews.filter((review) => review.user === user);
    const best = (product) => Math.max(...own.filter((review) => review.product === product).map(({ score }) => score));
    return distinct(own.map(({ product }) => product))
      .sort((a, b) => best(b) - best(a))
      .slice(0, top)
      .map((product, index) => [user, index + 1, product, best(product)]);
  });
}

export function similarUsers(reviews, minScore, minCommon) {
  const likes = reviews.filter(({ score }) => score >= minScore);
  const users = distinct(likes.map(({ user }) => user));
  const liked = users.map((user) => distinct(likes.filter((like) => like.user === user).map(({ product }) => product)));
  return users
    .flatMap((a, i) => users.map((b, j) => [a, b, i < j ? liked[i].filter((each) => liked[j].includes(each)) : []]))
    .filter(([, , common]) => common.length >= minCommon)
    .map(([a, b, common]) => [a, b, common.length, JSON.stringify(common)]);
}
