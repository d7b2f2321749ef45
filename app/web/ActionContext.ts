import type { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Message, msg, type Translate } from '../messages/Message.js';
import { accessTo } from '../model/Access.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import type { BreadManager } from '../model/BreadManager.js';
import { goneError } from '../model/errors.js';
import { decodeText } from '../model/keys.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import type { Permission, User } from '../model/Policy.js';
import type { AnyRecord } from '../model/queryOptions.js';
import { Cookies } from './Cookies.js';
import { type Flash, putFlash, takeFlash } from './flash.js';
import { HttpError } from './HttpError.js';
import { type Body, emptyBody } from './readBody.js';
import type { Route } from './routes.js';
import type { Site } from './Site.js';
import type { Urls } from './Urls.js';

/** The body of the response. `render`, `redirect` and `json` make one, and set the status and headers for it. */
export type ActionResult = string | Buffer | Readable;
export type Action = (context: ActionContext) => ActionResult | Promise<ActionResult>;

export interface Link {
  label: string;
  url: string;
}

/** A page's variables. The layout reads these few, and the page's template gets them all. */
export interface Page {
  title: string;
  /** The pages above this one. Home and the route's table are there already. */
  crumbs?: Link[];
  /** This page's own name among the breadcrumbs, if not its title. */
  crumb?: string;
  /** A centred page with no sidebar. */
  bare?: boolean;
  /** Names of files in `templates/assets/`. */
  scripts?: string[];
  /** Addresses of further stylesheets. */
  styles?: string[];
  [variable: string]: unknown;
}

type Rendering = FastifyReply & { breadViewAsync(template: string, data: object): Promise<string> };

/** One request, as an action sees it. */
export class ActionContext {
  readonly database: BreadDatabase;
  readonly urls: Urls;
  readonly t: Translate;
  readonly query: URLSearchParams;
  /** @internal */
  readonly site: Site;
  /** @internal */
  readonly cookies: Cookies;
  /** Null where there is no sign-in, and for a stranger on a public route. */
  user: User | null = null;
  body: Body = emptyBody();
  #mapping: Mapping | undefined;

  constructor(
    site: Site,
    readonly route: Route,
    /** The path's parameters. */
    readonly params: Readonly<Record<string, string>>,
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
  ) {
    this.site = site;
    this.database = site.database;
    this.urls = site.urls;
    this.t = site.t;
    const mark = request.url.indexOf('?');
    this.query = new URLSearchParams(mark < 0 ? '' : request.url.slice(mark));
    this.cookies = new Cookies(request, reply, site.urls.prefix);
  }

  get form(): URLSearchParams {
    return this.body.form;
  }

  /** @internal The same request, with nothing remembered of the schema. */
  again(): ActionContext {
    return new ActionContext(this.site, this.route, this.params, this.request, this.reply);
  }

  /** @internal Whether errors are answered as JSON. */
  get isApi(): boolean {
    return this.request.url.startsWith(this.urls.to('/api/'));
  }

  /** @internal The model that `:model` names, in the path or among the route's own parameters, which the user may read. */
  mapping(permission: Permission = 'read'): Mapping {
    const name = this.params.model ?? String(this.route.params.model ?? '');
    const mapping = this.#mapping ?? this.database.findMapping(decodeText(name) ?? name);
    if (!mapping) throw new HttpError(404, msg('There is no table called “{name}”.', { name }));
    const access = accessTo(mapping);
    if (access.can('read')) this.#mapping = mapping;
    access.require(permission);
    return mapping;
  }

  manager(): BreadManager {
    return this.mapping().manager;
  }

  /** The record that `:id` names. Answers 404 if there is none that the user may see. */
  async record(options: { forUpdate?: boolean } = {}): Promise<AnyRecord> {
    const mapping = this.mapping();
    const key = mapping.decodeKey(this.params.id ?? '');
    const record = key && (await mapping.manager.get(key, options));
    if (!record) throw goneError();
    return record;
  }

  /** @internal The models that the user may read. */
  visibleMappings(): readonly Mapping[] {
    const { mappings } = this.database;
    return this.database.restrictedUser ? mappings.filter((mapping) => accessTo(mapping).can('read')) : mappings;
  }

  /** @internal The list of the route's table, at the place that the request's `_bread_back` names. Null if it has no table. */
  listLink(): Link | null {
    const back = new URLSearchParams(this.form.get('_bread_back') ?? this.query.get('_bread_back') ?? '');
    const mapping = this.#mapping;
    return mapping ? { label: mapping.pluralLabel, url: this.urls.browse(mapping.name, back) } : null;
  }

  /** Renders a template inside the layout. */
  render(template: string, page: Page, status = 200): Promise<string> {
    const { site, urls } = this;
    const model = this.#mapping;
    const list = template === 'pages/browse' ? null : this.listLink();
    const crumbs = template === 'pages/home' ? [] : [{ label: this.t('Home'), url: urls.to('/') }];
    if (list) crumbs.push(list);
    const theme = this.cookies.get('bread_theme');
    const assembled = {
      crumbs: [...crumbs, ...(page.crumbs ?? [])],
      styles: [
        ...site.assetUrls(['app.css', 'records.css']),
        ...(page.styles ?? []),
        ...site.assetUrls(['custom.css']),
      ],
      scripts: site.assetUrls(['app.js', ...(page.scripts ?? []), 'custom.js']),
      template,
      modelName: model?.name ?? '',
      user: this.user,
      canSignOut: !site.options.authenticate,
      theme: theme === 'light' || theme === 'dark' ? theme : null,
      flash: takeFlash(this.cookies),
      sidebar: !page.bare && {
        links: site.sidebar.links(this.visibleMappings(), model?.name),
        history: site.options.history,
      },
    };
    return (this.reply.code(status) as Rendering).breadViewAsync('layout', Object.assign(page, assembled));
  }

  /** Answers 303, with a message for the next page. `undo` is the change that its Undo button reverts. */
  redirect(url: string, text?: Message | string, flash: Partial<Omit<Flash, 'text'>> = {}): string {
    if (text !== undefined) {
      const translated = typeof text === 'string' ? text : this.t(text);
      putFlash(this.cookies, { text: translated, tone: flash.tone ?? 'success', undo: flash.undo ?? null });
    }
    this.reply.code(303).header('location', url);
    return '';
  }

  json(value: unknown, status = 200, type = 'application/json'): string {
    this.reply.code(status).type(`${type}; charset=utf-8`);
    return JSON.stringify(value);
  }
}
