import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { listFiles } from './listFiles.js';

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.webp': 'image/webp',
  '.ico': 'image/x-icon',
  '.woff2': 'font/woff2',
};

const FONTS = ['inter-latin-wght-normal.woff2', 'inter-latin-ext-wght-normal.woff2'];

function fontFile(name: string): [string, string] {
  return [name, createRequire(import.meta.url).resolve(`@fontsource-variable/inter/files/${name}`)];
}

export class Asset {
  #gzipped: Buffer | undefined;

  constructor(
    readonly type: string,
    readonly content: Buffer,
  ) {}

  get gzipped(): Buffer {
    this.#gzipped ??= gzipSync(this.content, { level: 9 });
    return this.#gzipped;
  }
}

/** The files in `templates/assets/`. A project's file replaces the built-in one of the same name. */
export class Assets {
  /** One hash for all the files, so that they can refer to each other by relative addresses. */
  readonly version: string;
  readonly #files = new Map<string, Asset>();

  constructor(directories: string[]) {
    const hash = createHash('sha256');
    const files = directories.flatMap((directory) => [...listFiles(join(directory, 'templates', 'assets'))]);
    for (const [name, path] of [...files, ...FONTS.map(fontFile)]) {
      const type = TYPES[extname(name)];
      if (!type || this.#files.has(name)) continue;
      const content = readFileSync(path);
      hash.update(name).update(content);
      this.#files.set(name, new Asset(type, content));
    }
    this.version = hash.digest('hex').slice(0, 8);
  }

  get(name: string): Asset | undefined {
    return this.#files.get(name);
  }
}
