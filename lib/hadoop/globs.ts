import { Failure } from '../base/errors.ts';

/** The paths in one `-input` value: it is cut at the commas outside braces. */
export function splitPathList(list: string): string[] {
  const paths = [''];
  let depth = 0;
  for (const char of list) {
    depth += char === '{' ? 1 : char === '}' ? -1 : 0;
    if (char === ',' && depth <= 0) paths.push('');
    else paths[paths.length - 1] += char;
  }
  return paths;
}

/** Writes out the alternatives that hold a slash, as the rest of a glob is matched one name at a time. */
export function expandSlashedBraces(glob: string): string[] {
  for (let open = 0; open < glob.length; open++) {
    if (glob[open] === '\\') open++;
    else if (glob[open] === '{') {
      const close = closingBrace(glob, open);
      const inside = glob.slice(open + 1, close);
      if (close < 0 || !inside.includes('/')) continue;
      return splitPathList(inside).flatMap((each) =>
        expandSlashedBraces(glob.slice(0, open) + each + glob.slice(close + 1)),
      );
    }
  }
  return [glob];
}

/** One name of a glob: a pattern, or the plain name if it has no wildcard. Hadoop's rules are no library's. */
export function parseGlobName(glob: string): RegExp | string {
  const literal = (char: string): string => char.replace(/[\\^$.*+?()[\]{}|/]/, '\\$&');
  const refuse = (why: string): never => {
    throw new Failure(
      `the pattern ${glob} is not valid: ${why}. Put a backslash before a character that is meant as it is.`,
      5,
    );
  };
  let [source, depth, isWild] = ['', 0, false];
  for (const [token] of glob.matchAll(/\\.|\[[^\]]*\]|./gsu)) {
    isWild ||= /^[*?{[]/.test(token);
    if (token === '\\' || token === '[') refuse(`its ${token} is not complete`);
    else if (token[0] === '\\') source += literal(token.slice(1));
    else if (token[0] === '[') source += token.replace(/^\[!/, '[^').replace(/\\([^\\\]^-])/gu, '$1');
    else if (token === '*' || token === '?') source += token === '*' ? '.*' : '.';
    else if (token === '{') [source, depth] = [`${source}(?:`, depth + 1];
    else if (token === '}' && depth > 0) [source, depth] = [`${source})`, depth - 1];
    else source += token === ',' && depth > 0 ? '|' : literal(token);
  }
  if (depth > 0) refuse('its { is not closed');
  try {
    return isWild ? new RegExp(`^${source}$`, 'su') : glob.replace(/\\(.)/gsu, '$1');
  } catch {
    return refuse('a range in it runs backwards');
  }
}

function closingBrace(glob: string, open: number): number {
  for (let at = open, depth = 0; at < glob.length; at++) {
    if (glob[at] === '\\') at++;
    else if (glob[at] === '{') depth++;
    else if (glob[at] === '}' && --depth === 0) return at;
  }
  return -1;
}
