import { writeFileSync } from 'node:fs';
import { Random } from '../../lib/analyses/generate/random.ts';
import type { Case } from './case.ts';
import { describeSize, MRPIPE } from './data-folder.ts';

const WORDS = 8_000_000;
const VOCABULARY = 50_000;

const MAPPER = `#!/bin/sh
exec awk '{ for (i = 1; i <= NF; i++) print $i "\\t1" }'
`;
const REDUCER = `#!/bin/sh
exec awk -F '\\t' '
  NR > 1 && $1 "" != word { print word "\\t" count; count = 0 }
  { word = $1 ""; count += $2 }
  END { if (NR > 0) print word "\\t" count }'
`;

export const wordCount: Case = {
  name: 'streaming/word-count',
  target: { most: 1 },
  prepare(data, scale) {
    const text = data.lines(`words-${WORDS * scale}-of-${VOCABULARY}.txt`, inventLines(WORDS * scale, VOCABULARY));
    const mapper = data.file('count-mapper.sh', (draft) => writeFileSync(draft, MAPPER, { mode: 0o755 }));
    const reducer = data.file('count-reducer.sh', (draft) => writeFileSync(draft, REDUCER, { mode: 0o755 }));
    const flags = [
      ...['-files', `${mapper},${reducer}`, '-input', text, '-output', 'counts', '-numReduceTasks', '2'],
      ...['-mapper', 'count-mapper.sh', '-reducer', 'count-reducer.sh'],
    ];
    return {
      input: `${describeSize(text)} of text`,
      ours: { command: [...MRPIPE, 'streaming', ...flags], answer: 'LC_ALL=C sort counts/part-*' },
      rivals: [
        {
          name: 'a plain pipe',
          command: ['sh', '-c', '"$1" < "$0" | LC_ALL=C sort | "$2"', text, mapper, reducer],
        },
      ],
    };
  },
};

/** Words with a natural language's frequencies: the nth commonest occurs 1/n as often, and is longer. */
export function* inventLines(wordCount: number, vocabulary: number): Generator<string> {
  const random = new Random(1);
  const letter = (): string => String.fromCharCode(97 + random.below(26));
  const words = Array.from({ length: vocabulary }, (_, rank) =>
    Array.from({ length: 2 + Math.log10(rank + 1) + random.below(4) }, letter).join(''),
  );
  const word = (): string => words[Math.floor(vocabulary ** random.next()) - 1];
  for (let done = 0; done < wordCount; done += 12) yield Array.from({ length: 12 }, word).join(' ');
}
