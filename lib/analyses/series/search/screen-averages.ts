import { peakOf } from './cosine.ts';
import type { Address, Workspace, Candidate, Screening } from './workspace.ts';

/** So many vectors stay in a core's own cache while others stream past. */
const TILE = 64;

/** A vector's length is `peak * overPeak`, which a double may be unable to hold. */
interface Length {
  peak: number;
  overPeak: number;
}

/**
 * The average of two topics points along a blend of their unit vectors. Its cosine with a stock is therefore the same
 * blend of two stock-topic cosines, over the blend's length. docs/similarity.md has the proof, with rounding.
 */
export function* screenAverages({ workspace, stocks, topics, cutoff, advance }: Screening): Generator<Candidate> {
  const { kernels, bytes, margin } = workspace;
  const inOrder = countingList(workspace, Math.max(TILE, topics.length));
  const stockUnits = unitVectors(workspace, stocks).table;
  const { table: topicUnits, lengths } = unitVectors(workspace, topics);
  const rowBytes = 16 * Math.ceil(stocks.length / 4);
  const withStocks = workspace.allocate(topics.length * rowBytes + 32);
  const withTopics = workspace.allocate(4 * topics.length + 16);

  for (let first = 0; first < stocks.length; first += TILE) {
    const count = Math.min(TILE, stocks.length - first);
    for (let topic = 0; topic < topics.length; topic++) {
      const out = withStocks + topic * rowBytes + 4 * first;
      kernels.dots(topicUnits + topic * bytes, stockUnits + first * bytes, bytes, inOrder, count, out);
    }
  }

  for (let b = 1; b < topics.length; b++) {
    kernels.dots(topicUnits + b * bytes, topicUnits, bytes, inOrder, b, withTopics);
    let fullPasses = 0;
    for (let a = 0; a < b; a++) {
      if (lengths[a].peak === 0 && lengths[b].peak === 0) continue;
      const alpha = 1 / (1 + (lengths[b].peak / lengths[a].peak) * (lengths[b].overPeak / lengths[a].overPeak));
      const beta = 1 - alpha;
      const squared = 1 - 2 * alpha * beta * (1 - workspace.singles[withTopics / 4 + a]);
      for (let stock = 0; stock < stocks.length; stock++) {
        const wanted = cutoff();
        // Rounding leaves the length uncertain, so this takes the bound that rules out the fewest stocks.
        const length = Math.sqrt(Math.max(0, wanted > 0 ? squared - margin : squared + margin));
        const floor = wanted * length - margin;
        stock = kernels.nextBlend(
          withStocks + a * rowBytes,
          withStocks + b * rowBytes,
          alpha,
          beta,
          floor,
          stock,
          stocks.length,
        );
        if (stock >= stocks.length) break;
        fullPasses++;
        yield [stock, a, b];
      }
    }
    advance(b, fullPasses);
  }
}

function countingList(workspace: Workspace, count: number): Address {
  const list = workspace.allocate(4 * (count + 3));
  for (let index = 0; index < count + 3; index++) workspace.indexes[list / 4 + index] = index;
  return list;
}

/** An all-zero series stays zero. The table has room for `dots` to read past its end. */
function unitVectors(workspace: Workspace, all: readonly Float64Array[]): { table: Address; lengths: Length[] } {
  const { kernels, bytes, rows } = workspace;
  const scratch = workspace.allocate(2 * bytes);
  const table = workspace.allocate((all.length + 3) * bytes);
  const lengths = all.map((series, index) => {
    const peak = peakOf(series);
    workspace.write(series, scratch);
    return { peak, overPeak: peak === 0 ? 1 : kernels.normalize(scratch, peak, rows, table + index * bytes) };
  });
  return { table, lengths };
}
