import { Failure } from '../../base/errors.ts';

/** Counts the cells that can be read in only one of two ways, and keeps the first needed one that can be read in both. */
export class Poll<Way extends string> {
  doubt: { text: string; line: number } | undefined;
  private readonly ways: readonly [Way, Way];
  private readonly votes = [0, 0];

  constructor(...ways: [Way, Way]) {
    this.ways = ways;
  }

  get winner(): Way | undefined {
    const [first, second] = this.votes;
    // A stray cell is outvoted. In a real mix, the cells in doubt could belong to either side.
    const isMix = this.doubt !== undefined && Math.min(first, second) > Math.max(first, second) / 10;
    return first === second || isMix ? undefined : this.ways[first > second ? 0 : 1];
  }

  get isOpen(): boolean {
    return this.winner === undefined && (this.doubt !== undefined || this.votes[0] > 0);
  }

  /** Gives whether the cell could be read both ways. */
  weigh(read: (way: Way) => number): boolean {
    const [first, second] = this.ways.map(read);
    if (Number.isNaN(first) === Number.isNaN(second)) return !Object.is(first, second);
    this.vote(this.ways[Number.isNaN(first) ? 1 : 0]);
    return false;
  }

  vote(way: Way): void {
    this.votes[this.ways.indexOf(way)]++;
  }

  refuseIfOpen(file: string, question: string, flag: string): void {
    if (!this.isOpen) return;
    const example = this.doubt ? `${this.doubt.text} on line ${this.doubt.line} could be either` : 'it has both';
    const flags = this.ways.map((way) => `${flag} ${way}`).join(' or ');
    throw new Failure(`${file} does not show whether its ${question}: ${example}. Pass ${flags}.`);
  }
}
