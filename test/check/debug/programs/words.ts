import { count, job, lines } from 'mrpipe';

export default job({ inputs: { text: lines } }, ({ text }) => {
  const counts = text
    .map((line) => ({ line }))
    .groupBy('line')
    .aggregate({ times: count() });
  return text
    .side('repeated', counts, (rows) => new Set(rows.filter(({ times }) => times > 1).map(({ line }) => line)))
    .map((line, { side }) => {
      if (side.repeated.has(line)) throw new Error(`${line} comes twice`);
      return { line };
    });
});
