import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Eta, type TemplateFunction } from 'eta';
import { suggest } from '../messages/suggest.js';
import { listFiles } from './listFiles.js';

interface Meta {
  /** The template that is asking. */
  filepath?: string;
  blocks?: Record<string, string> | undefined;
  /** The blocks of a more specific override. Eta drops them when a second override names its layout. */
  inherited?: Record<string, string> | undefined;
}

/**
 * Eta's own `include` copies all of a page's variables each time, even when there are none to add. `part` is for what
 * is rendered many times on a page: it passes on only the variables that every template gets.
 */
const INCLUDE = `<%
include = (name, more) => this.render(name, more ? Object.assign({}, it, more) : it, options);
const part = (name, own) => this.render(name, { t: it.t, urls: it.urls, icon: it.icon, modelName: it.modelName, ...own }, options);
%>`;

/** Indentation is dropped, as it would be sent again with every row. */
function prepare(source: string): string {
  return INCLUDE + source.replace(/^[ \t]+(?=<)/gm, '');
}

/**
 * Finds a template in the project's `templates/<Model>/`, then in its `templates/`, then among the built-in ones.
 * A template that asks for its own name gets the one it shadows.
 */
export class Templates extends Eta {
  /** Each root's files, the project's first. */
  readonly #roots: Map<string, string>[];
  readonly #candidates = new Map<string, Map<string, string[]>>();
  readonly #compiled = new Map<string, TemplateFunction>();

  constructor(directories: string[]) {
    super({ plugins: [{ processTemplate: prepare }] });
    this.#roots = directories.map((directory) => listFiles(join(directory, 'templates')));
  }

  override render = (template: string | TemplateFunction, data: object, meta?: Meta): string => {
    if (typeof template !== 'string') return template.call(this, data, meta);
    const candidates = this.#find(template, 'modelName' in data ? String(data.modelName) : '');
    const asker = candidates.indexOf(meta?.filepath ?? '');
    const filepath = candidates[asker + 1] ?? candidates[asker];
    if (!filepath) {
      const known = this.#roots.flatMap((files) => [...files.keys()].map((name) => name.replace(/\.eta$/, '')));
      throw new Error(`There is no template "${template}". ${suggest(template, known)}`);
    }
    const blocks = meta?.blocks && { ...meta.blocks, ...meta.inherited };
    const options: Meta = { filepath, blocks, inherited: blocks };
    return this.#load(filepath).call(this, data, options);
  };

  #find(template: string, model: string): string[] {
    const byName = this.#candidates.get(model) ?? new Map<string, string[]>();
    let paths = byName.get(template);
    if (!paths) {
      // @fastify/view adds the extension, and on Windows turns the slashes.
      const file = `${template.replaceAll('\\', '/').replace(/\.eta$/, '')}.eta`;
      const specific = this.#roots.slice(0, -1).map((files) => files.get(`${model}/${file}`));
      paths = [...specific, ...this.#roots.map((files) => files.get(file))].filter((path) => path !== undefined);
      this.#candidates.set(model, byName.set(template, paths));
    }
    return paths;
  }

  #load(path: string): TemplateFunction {
    let compiled = this.#compiled.get(path);
    if (!compiled) {
      try {
        compiled = this.compile(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
      } catch (cause) {
        throw new Error(`${path} does not compile.`, { cause });
      }
      this.#compiled.set(path, compiled);
    }
    return compiled;
  }
}
