/** The best `size` of all that is offered. `compare` puts the better first, and must tell any two items apart. */
export class TopK<T> {
  private items: T[] = [];
  private worstKept: T | undefined = undefined;
  private readonly size: number;
  private readonly compare: (a: T, b: T) => number;

  constructor(size: number, compare: (a: T, b: T) => number) {
    this.size = size;
    this.compare = compare;
  }

  offer(item: T): void {
    if (this.worstKept !== undefined && this.compare(item, this.worstKept) >= 0) return;
    // Sorting only when twice the size has gathered costs no more than a heap would.
    if (this.items.push(item) >= 2 * this.size) this.trim();
  }

  /** Nothing worse than this can still get in. Undefined until enough has been offered to tell. */
  get worst(): T | undefined {
    return this.worstKept;
  }

  /** Best first. */
  ranked(): T[] {
    this.trim();
    return [...this.items];
  }

  private trim(): void {
    const [a, b] = this.items;
    if (this.items.length > 1 && typeof this.compare(a, b) === 'boolean')
      throw new TypeError("A TopK's compare gives a number, as sort's does. Write a - b, and not a > b.");
    this.items.sort(this.compare);
    if (this.items.length < this.size) return;
    this.items.length = this.size;
    this.worstKept = this.items.at(-1);
  }
}
