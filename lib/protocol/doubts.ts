/** A warning that one task raises or dispels. */
export interface Doubt {
  text: string;
  holds: boolean;
}

/** Gathers the doubts of a run. One becomes a warning if some task raised it, and none dispelled it. */
export class Doubts {
  private readonly holding = new Map<string, boolean>();

  add({ text, holds }: Doubt): void {
    this.holding.set(text, holds && this.holding.get(text) !== false);
  }

  all(): Doubt[] {
    return [...this.holding].map(([text, holds]) => ({ text, holds }));
  }

  warnings(): string[] {
    return this.all()
      .flatMap(({ text, holds }) => (holds ? [text] : []))
      .sort();
  }
}
