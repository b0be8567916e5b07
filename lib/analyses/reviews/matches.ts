export interface Admirer {
  user: string;
  /** All that the user likes, in order. */
  products: string[];
}

/** Some products, and the users with whom exactly those are shared. */
export type Match = [products: string[], users: string[]];

/**
 * Matches each admirer of `product` with the later ones. A pair meets under every product that it shares, and counts
 * only under the first. Users are found through their other products, so sharing just this one costs nothing.
 */
export function* matchesAmong(admirers: Admirer[], product: string, minCommon: number): Generator<[string, Match[]]> {
  const laterAdmirersOf = new Map<string, Candidate[]>();
  const later: Candidate[] = [];
  for (const [turn, { user, products }] of admirers.toReversed().entries()) {
    const self: Candidate = { user, metIn: -1, shared: COUNTED_ELSEWHERE };
    const justThis = new Shared([product]);
    const position = products.indexOf(product);
    const met: Candidate[] = [];
    for (const [index, other] of products.entries()) {
      if (index === position) continue;
      const candidates = laterAdmirersOf.get(other) ?? [];
      for (const candidate of candidates) {
        if (candidate.metIn !== turn) {
          candidate.metIn = turn;
          candidate.shared = index < position ? COUNTED_ELSEWHERE : justThis;
          met.push(candidate);
        }
        if (candidate.shared !== COUNTED_ELSEWHERE) candidate.shared = candidate.shared.and(other);
      }
      if (candidates.push(self) === 1) laterAdmirersOf.set(other, candidates);
    }

    const matches: Match[] = [];
    for (const candidate of minCommon > 1 ? met : later) {
      const shared = candidate.metIn === turn ? candidate.shared : justThis;
      if (shared.products.length < minCommon) continue;
      if (shared.users.push(candidate.user) === 1) matches.push([shared.products, shared.users]);
    }
    if (matches.length > 0) yield [user, matches];
    later.push(self);
  }
}

interface Candidate {
  user: string;
  /** The turn of the admirer who last came across it. */
  metIn: number;
  /** What it has in common with that admirer, so far. */
  shared: Shared;
}

/** One object stands for all the candidates that share the same products, as those who reviewed variants do. */
class Shared {
  readonly products: string[];
  readonly users: string[] = [];
  private longer: Shared | undefined = undefined;
  private added: string | undefined = undefined;

  constructor(products: string[]) {
    this.products = products;
  }

  and(product: string): Shared {
    if (this.longer === undefined || this.added !== product) {
      this.longer = new Shared([...this.products, product]);
      this.added = product;
    }
    return this.longer;
  }
}

const COUNTED_ELSEWHERE = new Shared([]);
