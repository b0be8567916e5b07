import type { Accumulator } from '../../stats/accumulator.ts';

type State = [products: string[], reviews: number[], stars: number[]];

export interface Rating {
  product: string;
  avg_score: number;
  reviews: number;
}

/**
 * The scores of many products. A product has about two reviews in a month, so a summary and a record for each would
 * cost more than reading the file does.
 */
export class Ratings implements Accumulator<State> {
  private readonly places = new Map<string, number>();
  private reviews: number[] = [];
  private stars: number[] = [];

  get size(): number {
    return this.places.size;
  }

  add(product: string, stars: number, reviews: number = 1): void {
    const place = this.places.get(product);
    if (place === undefined) {
      this.places.set(product, this.places.size);
      this.reviews.push(reviews);
      this.stars.push(stars);
    } else {
      this.reviews[place] += reviews;
      this.stars[place] += stars;
    }
  }

  forEach(visit: (rating: Rating) => void): void {
    const { reviews, stars } = this;
    this.places.forEach((i, product) => visit({ product, avg_score: stars[i] / reviews[i], reviews: reviews[i] }));
  }

  /** Hands over all that it holds, and starts again. */
  take(): State {
    const state = this.toJSON();
    this.places.clear();
    [this.reviews, this.stars] = [[], []];
    return state;
  }

  toJSON(): State {
    return [[...this.places.keys()], this.reviews, this.stars];
  }

  merge([products, reviews, stars]: State): void {
    products.forEach((product, i) => this.add(product, stars[i], reviews[i]));
  }
}
