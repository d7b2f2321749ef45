import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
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
    for (const directory of directories) {
      for (const [name, path] of listFiles(join(directory, 'templates', 'assets'))) {
        const type = TYPES[extname(name)];
        if (!type || this.#files.has(name)) continue;
        const content = readFileSync(path);
        hash.update(name).update(content);
        this.#files.set(name, new Asset(type, content));
      }
    }
    this.version = hash.digest('hex').slice(0, 8);
  }

  get(name: string): Asset | undefined {
    return this.#files.get(name);
  }
}
