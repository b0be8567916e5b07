type Content = Markup | string | number | false | readonly Content[];

/** HTML that is safe to put in a page as it stands. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

/** A template tag that escapes everything put into it, except other markup. `false` puts in nothing. */
export function markup(literals: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(literals.reduce((source, literal, index) => source + sourceOf(contents[index - 1]) + literal));
}

/** JSON for a script element, where `</script>` or `<!--` in a value would otherwise be markup. */
export function embeddedJson(value: unknown): Markup {
  return new Markup(JSON.stringify(value).replaceAll('<', '\\u003c'));
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return content === false ? '' : String(content).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
