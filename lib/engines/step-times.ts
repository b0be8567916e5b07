import type { Run } from './engine.ts';

/** How long each step took, in seconds by its name. */
export class StepTimes extends Map<string, number> {
  private readonly run: Run;

  constructor(run: Run) {
    super();
    this.run = run;
  }

  async time<Result>(step: string, work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    const result = await work();
    this.add(step, performance.now() - start);
    return result;
  }

  add(step: string, milliseconds: number): void {
    this.set(step, milliseconds / 1000);
    this.run.onStepEnd?.(milliseconds / 1000);
  }
}
