import { compareText } from '../../../base/text.ts';
import { type Aggregate, combinedDirection, cosine, type Direction, directionOf, peakOf } from './cosine.ts';
import { screenAverages } from './screen-averages.ts';
import { screenExtremes } from './screen-extremes.ts';
import { Workspace, type Screening } from './workspace.ts';

export interface Series {
  name: string;
  values: Float64Array;
}

export interface Triple {
  /** Not yet rounded. */
  similarity: number;
  stock: string;
  topicA: string;
  topicB: string;
}

export interface SearchSettings {
  topics: readonly Series[];
  days: number;
  aggregate: Aggregate;
  /** The lowest similarity that is still wanted, as printed. It may rise after each triple. */
  cutoff: () => number;
}

/** Pairs are combined anew for each block of stocks, so a larger block is faster. */
const BLOCK_BYTES = 128 * 2 ** 20;
const COMBINATIONS_KEPT = 256;

/** Finds every triple of a stock and two topics that could print at or above a cutoff, and a few that fall just short. */
export class Search {
  /** How many stocks to search at a time. */
  readonly blockSize: number;
  /** Triples decided so far. */
  triples = 0;
  /** Those of them that no bound ruled out, so that they took a pass over all their days. */
  fullPasses = 0;
  private readonly settings: SearchSettings;
  private readonly topics: Series[];
  private readonly workspace: Workspace;
  private readonly combinations = new Map<number, Direction | undefined>();

  constructor(settings: SearchSettings) {
    this.settings = settings;
    this.topics = settings.topics.toSorted((a, b) => compareText(a.name, b.name));
    this.workspace = new Workspace(settings.days);
    // A stock is held as doubles and as singles, with its sketches or its cosine with each topic.
    this.blockSize = Math.ceil(BLOCK_BYTES / (3 * this.workspace.bytes + 4 * this.topics.length + 512));
  }

  /** `onProgress` is called often, with the share of the block that has been searched. */
  *matches(block: readonly Series[], onProgress?: (share: number) => void): Generator<Triple> {
    const { aggregate } = this.settings;
    const stocks = block.filter(({ values }) => peakOf(values) > 0);
    if (stocks.length === 0) return;
    const screening = this.screeningOf(stocks, onProgress);
    const directions = new Array<Direction | undefined>(stocks.length);
    for (const [stock, a, b] of aggregate === 'avg'
      ? screenAverages(screening)
      : screenExtremes(screening, aggregate)) {
      const x = (directions[stock] ??= directionOf(stocks[stock].values));
      const y = this.combination(a, b);
      if (!x || !y) continue;
      yield {
        similarity: cosine(x, y),
        stock: stocks[stock].name,
        topicA: this.topics[a].name,
        topicB: this.topics[b].name,
      };
    }
  }

  private screeningOf(stocks: Series[], onProgress?: (share: number) => void): Screening {
    const { cutoff } = this.settings;
    const allPairs = (this.topics.length * (this.topics.length - 1)) / 2;
    let pairsDone = 0;
    this.workspace.clear();
    return {
      workspace: this.workspace,
      stocks: stocks.map(({ values }) => values),
      topics: this.topics.map(({ values }) => values),
      cutoff: () => Math.max(-1, Math.min(1, cutoff())),
      advance: (pairs, fullPasses) => {
        this.triples += pairs * stocks.length;
        this.fullPasses += fullPasses;
        pairsDone += pairs;
        onProgress?.(pairsDone / allPairs);
      },
    };
  }

  // Candidates come a few pairs at a time, each with many stocks.
  private combination(a: number, b: number): Direction | undefined {
    const { combinations, topics, settings } = this;
    const key = a * topics.length + b;
    if (!combinations.has(key)) {
      if (combinations.size === COMBINATIONS_KEPT) combinations.clear();
      combinations.set(key, combinedDirection(topics[a].values, topics[b].values, settings.aggregate));
    }
    return combinations.get(key);
  }
}
