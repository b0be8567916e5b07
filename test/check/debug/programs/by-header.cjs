const [header = '', ...rows] = require('node:fs').readFileSync(0, 'utf8').split('\n').slice(0, -1);
const column = header.split(',').indexOf('amount');
for (const row of rows) {
  if (column < 0) throw new Error('no column of amounts');
  console.log(String(BigInt(row.split(',')[column])));
}
