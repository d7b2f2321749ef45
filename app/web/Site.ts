import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { BreadError } from '../messages/BreadError.js';
import { createTranslator, type Translate } from '../messages/Message.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import { MEGABYTE } from '../transfer/limits.js';
import { Assets } from './Assets.js';
import { BackgroundWork } from './BackgroundWork.js';
import type { Cell } from './list/cells.js';
import type { LoadModule } from './loadAction.js';
import { loadCatalogue } from './loadCatalogue.js';
import { packagePath } from './packagePath.js';
import { loadRoutes, type Route } from './routes.js';
import { Sidebar } from './Sidebar.js';
import { Gate, type SignInOptions } from './signIn/Gate.js';
import { Templates } from './Templates.js';
import { Urls } from './Urls.js';

export interface SiteOptions extends SignInOptions {
  /** The project's folder, for its `templates/`, `routes.json`, `actions/` and `messages/`. */
  directory?: string | undefined;
  /** The name at the top of the sidebar. */
  title?: string | undefined;
  /** Records every write, and offers Undo. */
  history?: boolean | undefined;
  /** The largest file that a form takes, in bytes. Default: 25 MB. */
  maxUpload?: number | undefined;
  /** Interface texts by their English, which win over every catalogue. */
  messages?: Readonly<Record<string, string>> | undefined;
  /** Loads one of the project's actions, given its path. */
  load?: LoadModule | undefined;
}

/** What all requests share. */
export class Site {
  readonly routes: Route[];
  readonly templates: Templates;
  readonly assets: Assets;
  readonly urls: Urls;
  readonly sidebar: Sidebar;
  readonly gate: Gate;
  readonly background = new BackgroundWork();
  readonly t: Translate;
  readonly maxUpload: number;
  /** The variables that every template gets, whatever the request. */
  readonly globals: object;

  constructor(
    readonly database: BreadDatabase,
    readonly options: SiteOptions,
    prefix: string,
  ) {
    const root = resolve(packagePath(''));
    const directory = options.directory === undefined ? undefined : resolve(options.directory);
    if (directory && !existsSync(directory)) throw new BreadError(`There is no folder ${directory}.`);
    const directories = [...new Set([directory ?? root, root])];
    const { tag } = database.locale;
    const catalogue = { ...loadCatalogue(tag, directory), ...options.messages };

    this.routes = loadRoutes(directory);
    this.templates = new Templates(directories);
    this.assets = new Assets(directories);
    this.urls = new Urls(prefix.replace(/\/$/, ''), this.assets.version);
    this.gate = new Gate(database, options, directory);
    this.sidebar = new Sidebar(this);
    this.t = createTranslator(tag, catalogue);
    this.maxUpload = options.maxUpload ?? 25 * MEGABYTE;

    const icons = this.urls.asset('icons.svg');
    const { t, urls } = this;
    const icon = (name: string): string => `<svg class="icon" aria-hidden="true"><use href="${icons}#${name}"/></svg>`;
    this.globals = {
      t,
      urls,
      icon,
      // Far cheaper than `include`, which copies all of a page's variables.
      showCell: (cell: Cell, modelName: string, whole = false): string =>
        this.templates.render(cell.template ?? 'values/text', { cell, whole, modelName, t, urls, icon }),
      siteTitle: options.title ?? 'bread-admin',
      language: Object.keys(catalogue).length > 0 ? tag : 'en',
      readOnly: database.readOnly,
    };
  }

  /** The addresses of those of these assets that exist. */
  assetUrls(names: readonly string[]): string[] {
    return names.filter((name) => this.assets.get(name)).map((name) => this.urls.asset(name));
  }
}
