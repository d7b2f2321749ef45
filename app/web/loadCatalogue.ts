import { join } from 'node:path';
import { BreadError } from '../messages/BreadError.js';
import type { Catalogue } from '../messages/Message.js';
import { packagePath } from './packagePath.js';
import { isObject, readJson } from './readJson.js';

const BUILT_IN = packagePath('app/messages/catalogues');

/** The texts for a locale: `fr-CA` wins over `fr`, and a project's over the built-in ones. */
export function loadCatalogue(locale: string, directory: string | undefined): Catalogue {
  const catalogue: Record<string, string> = {};
  for (const folder of directory ? [BUILT_IN, join(directory, 'messages')] : [BUILT_IN]) {
    for (const tag of new Set([locale.split('-')[0], locale])) {
      const path = join(folder, `${tag}.json`);
      const entries = readJson(path) ?? {};
      if (!isObject(entries)) throw new BreadError(`${path} must hold an object of texts, by their English.`);
      for (const [english, text] of Object.entries(entries)) {
        if (typeof text !== 'string') throw new BreadError(`${path}: the entry "${english}" must be a string.`);
        catalogue[english] = text;
      }
    }
  }
  return catalogue;
}
