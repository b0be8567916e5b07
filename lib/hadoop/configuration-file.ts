import { XMLParser } from 'fast-xml-parser';

/** The names and values that a `*-site.xml` or `-conf` file sets, in order. It throws for malformed XML. */
export function parseConfiguration(xml: Buffer): [name: string, value: string][] {
  const parser = new XMLParser({
    parseTagValue: false,
    trimValues: false,
    htmlEntities: true,
    isArray: (tag) => tag === 'property',
  });
  const { configuration } = parser.parse(xml, true) as {
    configuration?: { property?: { name?: string; value?: string }[] };
  };
  return (configuration?.property ?? []).flatMap(({ name, value }) => (name && value ? [[name.trim(), value]] : []));
}
