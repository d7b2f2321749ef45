import type { Translate } from '../messages/Message.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import type { Templates } from './Templates.js';
import type { Urls } from './Urls.js';

interface Surroundings {
  templates: Templates;
  urls: Urls;
  t: Translate;
}

export interface TableGroup {
  label: string;
  mappings: Mapping[];
}

/** The tables and then the views, each in the order of their labels. */
export function groupTables(mappings: readonly Mapping[], t: Translate): TableGroup[] {
  const label = (mapping: Mapping): string => mapping.pluralLabel.toLowerCase();
  const sorted = mappings.toSorted((a, b) => (label(a) < label(b) ? -1 : 1));
  return [
    { label: t('Tables'), mappings: sorted.filter((mapping) => mapping.table.kind !== 'view') },
    { label: t('Views'), mappings: sorted.filter((mapping) => mapping.table.kind === 'view') },
  ].filter((group) => group.mappings.length > 0);
}

const KEPT = 8;

/** The sidebar's links. With hundreds of tables they would cost more than the rest of a page, so they are kept. */
export class Sidebar {
  readonly #kept: { mappings: readonly Mapping[]; html: string }[] = [];

  constructor(private readonly site: Surroundings) {}

  links(mappings: readonly Mapping[], currentModel: string | undefined): string {
    const { html } = this.#kept.find((kept) => sameItems(kept.mappings, mappings)) ?? this.#render(mappings);
    if (currentModel === undefined) return html;
    const href = `href="${this.site.templates.config.escapeFunction(this.site.urls.browse(currentModel))}"`;
    return html.replace(href, () => `${href} aria-current="true"`);
  }

  #render(mappings: readonly Mapping[]): { html: string } {
    const { templates, urls, t } = this.site;
    const groups = groupTables(mappings, t).map((group) => ({
      label: group.label,
      tables: group.mappings.map(({ name, pluralLabel }) => ({
        label: pluralLabel,
        url: urls.browse(name),
      })),
    }));
    const rendered = { mappings, html: templates.render('partials/tableLinks', { groups, t }) };
    if (this.#kept.unshift(rendered) > KEPT) this.#kept.pop();
    return rendered;
  }
}

function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a === b || (a.length === b.length && a.every((item, index) => item === b[index]));
}
