import { type Address, FINE_SEGMENTS, type Workspace } from './workspace.ts';

/** A sketch has a value for each segment, then a row that starts with the length of all that those leave out. */
export const FINE_BYTES = 4 * FINE_SEGMENTS + 16;
export const COARSE_BYTES = 4 * 8 + 16;

/**
 * A table of unit vectors, each with a fine and a coarse sketch. The dot product of two sketches is at least that of
 * their vectors, less the workspace's margin.
 */
export class Sketches {
  readonly units: Address;
  readonly fine: Address;
  readonly coarse: Address;
  private readonly workspace: Workspace;
  private readonly dayWeights: Address;
  private readonly fineWeights: Address;

  constructor(workspace: Workspace, capacity: number) {
    this.workspace = workspace;
    this.units = workspace.allocate(capacity * workspace.bytes);
    this.fine = workspace.allocate(capacity * FINE_BYTES);
    this.coarse = workspace.allocate(capacity * COARSE_BYTES);
    this.dayWeights = workspace.allocate(workspace.bytes);
    this.fineWeights = workspace.allocate(FINE_BYTES);
    this.weigh();
  }

  /** `source` is a vector of doubles, and `peak` its largest magnitude, which is not zero. */
  set(index: number, source: Address, peak: number): void {
    const { kernels, rows, bytes, margin } = this.workspace;
    const unit = this.units + index * bytes;
    const fine = this.fine + index * FINE_BYTES;
    kernels.normalize(source, peak, rows, unit);
    kernels.sketch(unit, this.dayWeights, (4 * rows) / FINE_SEGMENTS, FINE_SEGMENTS / 4, margin, fine);
    kernels.sketch(fine, this.fineWeights, FINE_SEGMENTS / 8, 2, margin, this.coarse + index * COARSE_BYTES);
  }

  // A segment's value is its sum over the root of its number of days, which makes a sketch an orthogonal projection.
  private weigh(): void {
    const { slots, rows, singles } = this.workspace;
    const fineOf = (slot: number): number => 4 * Math.floor(((slot >> 2) * FINE_SEGMENTS) / (4 * rows)) + (slot & 3);
    const coarseOf = (fine: number): number => (fine < FINE_SEGMENTS / 2 ? 0 : 4) + (fine & 3);
    const fineDays = new Int32Array(FINE_SEGMENTS);
    const coarseDays = new Int32Array(8);
    for (const fine of slots.map(fineOf)) {
      fineDays[fine]++;
      coarseDays[coarseOf(fine)]++;
    }
    for (const slot of slots) {
      const fine = fineOf(slot);
      singles[this.dayWeights / 4 + slot] = 1 / Math.sqrt(fineDays[fine]);
      singles[this.fineWeights / 4 + fine] = Math.sqrt(fineDays[fine] / coarseDays[coarseOf(fine)]);
    }
  }
}
