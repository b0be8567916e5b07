import { codeOf, messageOf } from '../base/errors.ts';

/** Says why a package could not be loaded `where`. `cure` is for a native addon that does not suit the machine. */
export function describeLoadFailure(name: string, error: unknown, where: string, cure: string): string {
  const causes: unknown[] = [];
  for (let cause = error; cause && causes.length < 3; cause = (cause as Error).cause) causes.push(cause);
  const reasons = causes.map((cause) => messageOf(cause).split('\n')[0]);
  const isAddon =
    causes.some((cause) => codeOf(cause) === 'ERR_DLOPEN_FAILED') ||
    reasons.some((reason) => /\.node\b|native (binding|build|addon|module)|bindings file/i.test(reason));
  const advice = isAddon
    ? `Its native addon was not built for this machine. ${cure}`
    : 'It is shipped with the packages that it imports or lists as dependencies. Check that all are installed.';
  return [`the package ${name} cannot be loaded ${where}:`, ...reasons.map((reason) => `  ${reason}`), advice].join(
    '\n',
  );
}
