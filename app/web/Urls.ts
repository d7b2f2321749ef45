import { encodeText } from '../model/keys.js';

type Query = URLSearchParams | Record<string, string> | string;

function suffix(query: Query | undefined): string {
  const text = typeof query === 'string' ? query : query && new URLSearchParams(query).toString();
  return text ? `?${text}` : '';
}

/** Every address of the site, under its prefix. `model` is a model's name and `key` an encoded key. */
export class Urls {
  constructor(
    readonly prefix: string,
    private readonly assetVersion: string,
  ) {}

  /** `to('/history')` */
  to(path: string, query?: Query): string {
    return this.prefix + path + suffix(query);
  }

  asset(name: string): string {
    return `${this.prefix}/assets/${this.assetVersion}/${name}`;
  }

  browse(model: string, query?: Query): string {
    return `${this.prefix}/data/${encodeText(model)}${suffix(query)}`;
  }

  add(model: string, query?: Query): string {
    return `${this.browse(model)}/add${suffix(query)}`;
  }

  /** `table('Movie', 'export')` is /data/Movie/-/export. */
  table(model: string, page: string, query?: Query): string {
    return `${this.browse(model)}/-/${page}${suffix(query)}`;
  }

  /** `record('Movie', '3', 'edit')` is /data/Movie/3/edit. Without `page` it is the Read page. */
  record(model: string, key: string, page = '', query?: Query): string {
    return `${this.browse(model)}/${key}${page && `/${page}`}${suffix(query)}`;
  }

  file(model: string, key: string, field: string, query?: Query): string {
    return this.record(model, key, `file/${encodeText(field)}`, query);
  }

  api(model: string, key?: string, query?: Query): string {
    return `${this.prefix}/api/${encodeText(model)}${key === undefined ? '' : `/${key}`}${suffix(query)}`;
  }
}
