const GENERIC_OPTION = /^--?(D|conf|fs|jt|files|archives|libjars|tokenCacheFile)$/;

/** A case's words with `more` added, and whatever it writes sent to `output`, away from the case's folder. */
export function commandOf(words: readonly string[], more: readonly string[], output: string): string[] {
  const [name, ...args] = words;
  if (name !== 'streaming') return redirect([...words, ...more], '--output', output);
  // Hadoop takes its generic options only at the front.
  const [[ownGeneric, own], [moreGeneric, rest]] = [args, more].map(splitGeneric);
  const command = [name, ...ownGeneric, ...moreGeneric, ...own, ...rest];
  return command.includes('-output') ? redirect(command, '-output', output) : [...command, '-output', output];
}

/** Why a case cannot take these further arguments, if it cannot. */
export function reasonToSkip(words: readonly string[], more: readonly string[]): string | undefined {
  const flag = more.find((word) => /^--[a-z]/.test(word));
  return words[0] === 'streaming' && flag ? `${flag} is not for streaming` : undefined;
}

/** A cluster runs one small job no slower than several, and each has a Java client here. */
export function needsCluster(words: readonly string[]): boolean {
  return /(^| )--engine[ =](hadoop|spark|hive)( |$)/.test(words.join(' '));
}

function redirect(words: readonly string[], flag: string, output: string): string[] {
  return words.map((word, index) => {
    if (words[index - 1] === flag) return output;
    return word.startsWith(`${flag}=`) ? `${flag}=${output}` : word;
  });
}

function splitGeneric(args: readonly string[]): [string[], string[]] {
  let end = 0;
  while (end < args.length) {
    if (GENERIC_OPTION.test(args[end])) end += 2;
    else if (args[end].startsWith('-D')) end++;
    else break;
  }
  return [args.slice(0, end), args.slice(end)];
}
