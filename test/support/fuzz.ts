/** Options for fast-check: seeded and quick, unless FUZZ_RUNS multiplies the runs or FUZZ_SEED moves them. */
export const fuzzing = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: runs * Number(process.env.FUZZ_RUNS ?? 1),
});
