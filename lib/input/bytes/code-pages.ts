// Signs that bytes are in some other code page than Windows-1252, and a guess at which.

// What Windows-1252 makes of the letters of other pages: signs and rare letters in the middle of a word.
const ODD_IN_A_WORD =
  /[a-z][¡£¤¥¦¨©ª¬¯±³¶¸¹»¼½¾¿×÷‚„†‡ˆ‰‹›˜]+[a-zà-ÿ]|[a-z][ŽŠŒŸ][a-z]|[a-z]{3}[³¹¿](?![\w])|ƒ[^\d\s]|[\x81\x8d\x8f\x90\x9d]/g;
// Czech and Turkish letters that it turns into letters which no Western language puts together.
const ODD_LETTERS = /[a-z]ì[a-z]|ø[áí]|[üçÜÇ][a-z]*[ýþðÝÞ]|[ýþðÝÞ][a-z]*[üç]/g;
const COMMON_LETTERS: Record<string, RegExp> = {
  'windows-1250': /(?<=[a-zA-Z])[ąćęłńśźżčěřůőű]|[ąćęłńśźżčěřůőűŁŚŻČŘ](?=[a-z])/g,
  'windows-1254': /(?<=[a-zA-Z])[ışğ]|[ışğİŞ](?=[a-z])/g,
  'windows-1251': /[оеаинтсрвл]/g,
  'koi8-r': /[оеаинтсрвл]/g,
  'windows-1253': /[αοιετσνηάίέό]/g,
  shift_jis: /[ぁ-ヿ]|[株式会社]/g,
  'euc-jp': /[ぁ-ヿ]|[株式会社]/g,
  'euc-kr': /[이다는에의하고가을로지사기한자전성주식]/g,
  gbk: /[的一是中国有公司股份银行电业科技大人在不]/g,
  big5: /[的一是中國有公司股份銀行電業科技大人在不]/g,
};
const TWO_BYTES = ['shift_jis', 'euc-jp', 'euc-kr', 'gbk', 'big5'];

/** `text` is the head read as Windows-1252, and `runs` are its runs of bytes that are not UTF-8. */
export function looksWestern(text: string, runs: readonly string[]): boolean {
  // Western words have an accent here and there. Whole words of such bytes are another alphabet.
  const inWords = runs.filter((run) => run.length >= 4 && /[\xc0-\xff]/.test(run));
  const odd = (text.match(ODD_IN_A_WORD)?.length ?? 0) + (text.match(ODD_LETTERS)?.length ?? 0);
  return inWords.join('').length < runs.join('').length / 2 && odd <= runs.length / 20;
}

/** The code page under which the most bytes are the common letters of its languages. */
export function likeliestCodePage(head: Buffer): string {
  const scores = Object.entries(COMMON_LETTERS).map(([label, letters]) => {
    const text = new TextDecoder(label).decode(head, { stream: true });
    const faults = text.match(/[\ufffd\x80-\x9f]/g)?.length ?? 0;
    return { label, score: (text.match(letters)?.length ?? 0) * (TWO_BYTES.includes(label) ? 3 : 1) - 3 * faults };
  });
  return scores.reduce((best, each) => (each.score > best.score ? each : best)).label;
}
