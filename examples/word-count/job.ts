import { count, job, lines } from 'mrpipe';

export default job({ summary: 'How often each word occurs', inputs: { text: lines } }, ({ text }) =>
  text
    .flatMap((line) => line.toLowerCase().match(/[\p{L}\p{N}']+/gu) ?? [])
    .map((word) => ({ word }))
    .groupBy('word')
    .aggregate({ count: count() }),
);
