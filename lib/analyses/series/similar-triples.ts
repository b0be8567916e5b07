import type { Period } from '../../base/calendar.ts';
import { counted, fixedNumber, withCommas } from '../../base/numbers.ts';
import { compareText } from '../../base/text.ts';
import type { Task } from '../../script/task.ts';
import { similarity } from './jobs.ts';
import type { Aggregate } from './search/cosine.ts';
import { Search, type Series, type Triple } from './search/search.ts';
import { weekdaysOf } from './weekdays.ts';

type SearchTask = Pick<Task, 'measure' | 'status'> & { options: Period & { aggregate: Aggregate } };

/** Every triple whose similarity, rounded as it prints, reaches `cutoff`. That may rise after each one. */
export function* similarTriples(
  stocks: Iterable<Series>,
  topics: Series[],
  cutoff: () => number,
  { options, measure, status }: SearchTask,
): Generator<Triple> {
  const search = new Search({ topics, days: weekdaysOf(options).count, aggregate: options.aggregate, cutoff });
  let searched = 0;
  for (const block of blocksOf(stocks, search.blockSize)) {
    const which = `stocks ${withCommas(searched + 1)} to ${withCommas((searched += block.length))}`;
    const doing = `searching ${which} against ${counted(topics.length, 'topic')}`;
    for (const triple of search.matches(block, (share) => status(`${doing}: ${Math.floor(100 * share)}%`))) {
      triple.similarity = Number(fixedNumber(triple.similarity, similarity.columns.similarity.decimals));
      if (triple.similarity >= cutoff()) yield triple;
    }
  }
  measure('triples searched', search.triples);
  measure('triples pruned', search.triples - search.fullPasses);
}

export function byResultOrder(p: Triple, q: Triple): number {
  return (
    q.similarity - p.similarity ||
    compareText(p.stock, q.stock) ||
    compareText(p.topicA, q.topicA) ||
    compareText(p.topicB, q.topicB)
  );
}

/** One list is reused, so that the last block can be freed while the next is read. */
function* blocksOf(stocks: Iterable<Series>, size: number): Generator<Series[]> {
  const block: Series[] = [];
  for (const stock of stocks) {
    if (block.push(stock) < size) continue;
    yield block;
    block.length = 0;
  }
  if (block.length > 0) yield block;
}
