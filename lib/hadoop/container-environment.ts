import type { Properties } from './properties.ts';

const SETTING = /(?<=^|,)([A-Za-z_]\w*)=([^,]*)/g;

/**
 * The variables that YARN gives a task from `mapreduce.map.env` or `mapreduce.reduce.env`: a list such as
 * `A=1,B=$B:more`, and one property a variable, such as `mapreduce.map.env.A`. `$NAME` is looked up in `around`.
 */
export function containerEnvironmentOf(
  properties: Properties,
  kind: 'map' | 'reduce',
  around: Readonly<Record<string, string | undefined>>,
): Record<string, string> {
  const property = `mapreduce.${kind}.env`;
  const listed = [...(properties[property] ?? properties['mapred.child.env'] ?? '').matchAll(SETTING)];
  const single = Object.keys(properties).filter((name) => name.startsWith(`${property}.`));
  const settings = [
    ...listed.map(([, name, value]) => [name, value]),
    ...single.map((name) => [name.slice(property.length + 1), properties[name] ?? '']),
  ];
  const variables: Record<string, string> = {};
  for (const [name, value] of settings) {
    variables[name] = value.replace(/\$([A-Za-z_]\w*)/g, (_, used: string) => variables[used] ?? around[used] ?? '');
  }
  return variables;
}
