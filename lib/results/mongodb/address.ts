import { UsageError } from '../../base/errors.ts';

const SECRET_OPTION = /[?&][^=&]*(?:password|authMechanismProperties)=([^&]+)/gi;
// An @ may be in an option's value, as in a user's name, but only after a slash, where no password can reach by a slip.
const ADDRESS =
  /^(mongodb(?:\+srv)?:\/\/)(?:([^:@/?#]+)(?::([^@/?#]*))?@)?([^@/?#]+)(?:\/([^@/?#]*))?(\?[^@]*|(?<=[^/:]\/[^/]*)\?\w+=[^&]*(?:&\w+=[^&]*)*)?$/;

/** A MongoDB connection string, taken apart so that only the driver ever sees its secrets. */
export interface Address {
  uri: string;
  /** Safe to show. */
  hosts: string;
  database: string;
  /** The names of its options, in lower case. */
  options: string[];
  /** Takes the secrets out of a message. */
  redact(message: string): string;
}

/** `password` is for an address that names a user and gives none. */
export function parseAddress(text: string, password?: string): Address {
  const match = ADDRESS.exec(text);
  // A password with a bare @ or / would pass for a host's name and be shown, so nothing is echoed.
  if (!match || !match[4].split(',').every((host) => /^(\[[^\]]+\]|[^:]+)(:\d+)?$/.test(host))) {
    throw new UsageError(
      '--to takes an address such as mongodb://USER:PASSWORD@HOST:27017/DATABASE. ' +
        'In a password, write @ as %40, / as %2F, : as %3A, ? as %3F, # as %23 and % as %25.',
    );
  }
  const [, scheme, user, written, hosts, database = '', query = ''] = match as (string | undefined)[] as string[];
  const given = written ?? (password ? encodeURIComponent(password) : undefined);
  const credentials = user ? `${user}${given === undefined ? '' : `:${given}`}@` : '';
  const secrets = [given ?? '', ...[...query.matchAll(SECRET_OPTION)].map((option) => option[1])]
    .flatMap((secret) => [secret, decoded(secret)])
    .filter(Boolean);
  return {
    uri: `${scheme}${credentials}${hosts}/${database}${query.replaceAll('@', '%40')}`,
    hosts,
    database: decoded(database) || 'mrpipe',
    options: [...new URLSearchParams(query).keys()].map((name) => name.toLowerCase()),
    redact: (message) => secrets.reduce((safe, secret) => safe.replaceAll(secret, '***'), message),
  };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
