import { afterAll } from 'vitest';
import { BreadDatabase } from '../../app/model/BreadDatabase.js';
import { BreadApplication } from '../../app/web/BreadApplication.js';
import { type Element, parseHtml } from './html.js';

/** A response, with its page read. */
export class Visit {
  #page: Element | undefined;

  constructor(
    readonly url: string,
    readonly response,
  ) {}

  get status(): number {
    return this.response.statusCode;
  }

  get headers() {
    return this.response.headers;
  }

  get body(): string {
    return this.response.body;
  }

  get page(): Element {
    this.#page ??= parseHtml(this.body);
    return this.#page;
  }

  get main(): Element {
    return this.page.one('main');
  }
}

/** A browser with no JavaScript: it keeps cookies and submits forms. */
export class Visitor {
  readonly cookies: Record<string, string> = {};

  constructor(readonly fastify) {}

  /** `options` are those of Fastify's `inject`. */
  async request(url: string, options = {}): Promise<Visit> {
    const response = await this.fastify.inject({ url, cookies: this.cookies, ...options });
    for (const { name, value, maxAge } of response.cookies) {
      if (maxAge === 0) delete this.cookies[name];
      else this.cookies[name] = value;
    }
    return new Visit(url, response);
  }

  get(url: string, headers = {}): Promise<Visit> {
    return this.request(url, { headers });
  }

  /** FormData is sent as multipart. */
  post(url: string, fields: any = {}, headers = {}): Promise<Visit> {
    if (fields instanceof FormData) return this.request(url, { method: 'POST', payload: fields, headers });
    const payload = new URLSearchParams(fields).toString();
    const type = { 'content-type': 'application/x-www-form-urlencoded' };
    return this.request(url, { method: 'POST', payload, headers: { ...type, ...headers } });
  }

  /** Sends a page's form, with `changes`: a list is several values, null leaves a field out, and a File is uploaded. */
  submit(visit: Visit, changes = {}, selector = 'main form[method=post]'): Promise<Visit> {
    const flash = visit.page.all('[role=status] form');
    const form = visit.page.all(selector).find((one) => !flash.includes(one)) ?? visit.page.one(selector);
    const fields = Object.values(changes).some((value) => value instanceof Blob)
      ? new FormData()
      : new URLSearchParams();
    for (const [name, value] of form.values()) if (!Object.hasOwn(changes, name)) fields.append(name, value);
    for (const [name, value] of Object.entries<any>(changes))
      for (const one of [value ?? []].flat()) fields.append(name, one);
    const action = form.attributes.action || visit.url;
    return form.attributes.method === 'post'
      ? this.post(action, fields)
      : this.get(`${action.split(/[?#]/)[0]}?${fields}`);
  }

  /** Goes where a redirect points, and throws if the response is not one. */
  follow(visit: Visit): Promise<Visit> {
    if (!visit.headers.location) throw new Error(`${visit.status}, not a redirect: ${visit.main.text.slice(0, 500)}`);
    return this.get(visit.headers.location);
  }
}

export class TestSite extends Visitor {
  constructor(
    readonly target: string,
    readonly db: BreadDatabase,
    readonly app: BreadApplication,
  ) {
    super(app.fastify);
  }

  /** Someone else, with cookies of their own. */
  visitor(): Visitor {
    return new Visitor(this.fastify);
  }

  async close(): Promise<void> {
    if (!open.delete(this)) return;
    await this.app.close();
    await this.db.close();
  }
}

const open = new Set<TestSite>();

afterAll(async () => {
  await Promise.all([...open].map((site) => site.close()));
});

/** Serves a database until the test file ends. Every table is discovered, unless `database` names managers. */
export async function openSite(target: string | Promise<string>, { database = {}, ...options }: any = {}) {
  const db = await BreadDatabase.open(await target, { discover: !database.managers, ...database });
  const site = new TestSite(await target, db, new BreadApplication(db, options));
  open.add(site);
  await site.fastify.ready();
  return site;
}
