const VOID = new Set(['area', 'br', 'col', 'hr', 'img', 'input', 'link', 'meta', 'source', 'wbr']);
const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: '\u00a0' };

const decode = (text) =>
  text.replace(/&(?:#(\d+)|(\w+));/g, (whole, code, name) =>
    code ? String.fromCodePoint(code) : (ENTITIES[name] ?? whole),
  );

/** An element of a page. Selectors take tags, #ids, .classes, [name] and [name="value"], parted by spaces. */
export class Element {
  children: (Element | string)[] = [];

  constructor(
    readonly tag: string,
    readonly attributes: Record<string, string> = {},
  ) {}

  get content(): string {
    return this.children.map((child) => (typeof child === 'string' ? child : child.content)).join('');
  }

  /** The text, with each run of white space as one space. */
  get text(): string {
    return this.content.replace(/\s+/g, ' ').trim();
  }

  get descendants(): Element[] {
    return this.children.flatMap((child) => (typeof child === 'string' ? [] : [child, ...child.descendants]));
  }

  all(selector: string): Element[] {
    let found: Element[] = [this];
    for (const step of selector.match(/(?:[^\s[]|\[(?:[^\]"]|"[^"]*")*\])+/g) ?? []) {
      found = [...new Set(found.flatMap((element) => element.descendants))].filter((one) => one.#matches(step));
    }
    return found;
  }

  one(selector: string): Element {
    const [first] = this.all(selector);
    if (!first) throw new Error(`Nothing matches ${selector} in: ${(this.all('main')[0] ?? this).text.slice(0, 500)}`);
    return first;
  }

  texts(selector: string): string[] {
    return this.all(selector).map((element) => element.text);
  }

  /** The address of the link with this text or label, if there is one. */
  link(name: string): string | undefined {
    const named = ({ text, attributes }) => [text, attributes['aria-label'], attributes.title].includes(name);
    return this.all('a[href]').find(named)?.attributes.href;
  }

  /** What a browser would send for this form as it stands, with no button pressed. */
  values(): URLSearchParams {
    const values = new URLSearchParams();
    const inert = new Set(this.all('template').flatMap((template) => template.descendants));
    for (const control of this.descendants) {
      const { name, type, value, disabled, checked } = control.attributes;
      if (name === undefined || disabled !== undefined || inert.has(control)) continue;
      const add = (text) => values.append(name, text.replace(/\r\n|\r|\n/g, '\r\n'));
      if (control.tag === 'textarea') add(control.content.replace(/^\r?\n/, ''));
      else if (control.tag === 'select') {
        const selected = control.all('option[selected]');
        const sent =
          selected.length > 0 || 'multiple' in control.attributes ? selected : control.all('option').slice(0, 1);
        for (const option of sent) add(option.attributes.value ?? option.text);
      } else if (control.tag !== 'input' || type === 'submit' || type === 'file') continue;
      else if (type === 'checkbox' || type === 'radio') checked !== undefined && add(value ?? 'on');
      else add(type === 'hidden' ? (value ?? '') : (value ?? '').replace(/[\r\n]/g, ''));
    }
    return values;
  }

  #matches(step: string): boolean {
    const tests = step.matchAll(/([.#]?)([\w-]+)|\[([\w-]+)(?:=(?:"([^"]*)"|([^\]]*)))?\]/g);
    return [...tests].every(([, mark, word, name, quoted, bare]) => {
      if (name) return name in this.attributes && (quoted ?? bare ?? this.attributes[name]) === this.attributes[name];
      if (mark === '.') return this.attributes.class?.split(/\s+/).includes(word);
      return word === (mark ? this.attributes.id : this.tag);
    });
  }
}

/** Reads the product's own markup, and throws where a tag is closed out of turn. */
export function parseHtml(html: string): Element {
  const open = [new Element('')];
  for (const [, closing, tag, rest, text] of html.matchAll(/<!.*?>|<(\/?)([\w-]+)((?:[^>"]|"[^"]*")*)>|([^<]+)/gs)) {
    const parent = open.at(-1);
    if (text) parent.children.push(decode(text));
    else if (closing) {
      if (open.pop().tag !== tag) throw new Error(`</${tag}> closes <${parent.tag}>`);
    } else if (tag) {
      const pairs = [...rest.matchAll(/([\w:-]+)(?:="([^"]*)")?/g)].map(([, name, value]) => [
        name,
        decode(value ?? ''),
      ]);
      const element = new Element(tag, Object.fromEntries(pairs));
      parent.children.push(element);
      if (!VOID.has(tag) && !rest.endsWith('/')) open.push(element);
    }
  }
  return open[0];
}
