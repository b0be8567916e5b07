import { count, countDistinct, job, lines } from 'mrpipe';

export default job(
  {
    summary: 'The words that set each file apart from the others',
    inputs: { text: lines },
    columns: { score: { type: 'decimal', decimals: 4 } },
  },
  ({ text }) => {
    const uses = text
      .flatMap((line, { file }) => (line.toLowerCase().match(/\p{L}+/gu) ?? []).map((word) => ({ file, word })))
      .groupBy('file', 'word')
      .aggregate({ uses: count() });
    // Rows may be used more than once. They are then stored, and each use reads them.
    const spread = uses.groupBy('word').aggregate({ filesWithIt: count() });
    const corpus = uses.groupBy().aggregate({ files: countDistinct('file') });
    return uses
      .join(spread, { on: 'word' })
      .side('files', corpus, ([{ files }]) => files)
      .map(({ file, word, uses, filesWithIt }, { side }) => ({
        file,
        word,
        score: uses * Math.log(side.files / filesWithIt),
      }))
      .sortBy('file', '-score', 'word');
  },
);
