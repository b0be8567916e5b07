import { job, lines } from 'mrpipe';

export default job({ inputs: { text: lines } }, ({ text }) =>
  text.map((line) => {
    if (line.includes('bad')) throw new Error('a bad word');
    return { line };
  }),
);
