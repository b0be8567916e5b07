/** How long each step took, in seconds by its name. */
export class StepTimes extends Map<string, number> {
  async time<Result>(step: string, work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    const result = await work();
    this.set(step, (performance.now() - start) / 1000);
    return result;
  }
}
