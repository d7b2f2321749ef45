import { readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { build } from 'rolldown';
import { root } from './run.js';

/**
 * Writes the JavaScript. Node takes longer to find several hundred small modules than to run them, so ours and Kysely's
 * are joined into fewer files. They are not minified, and what is loaded only on use stays so.
 */
export async function bundle(folder) {
  const actions = readdirSync(join(root, 'app/web/actions'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => `web/actions/${file.slice(0, -3).replaceAll('\\', '/')}`);
  const entries = ['index', 'model/index', 'cli/main', 'db/sqlite/readerProcess', ...actions];
  const licence = `/*! Kysely\n${readFileSync(join(root, 'node_modules/kysely/LICENSE'), 'utf8')}*/`;
  await build({
    cwd: root,
    input: Object.fromEntries(entries.map((name) => [name, `app/${name}.ts`])),
    platform: 'node',
    external: (name) => !name.startsWith('.') && !isAbsolute(name) && name !== 'kysely',
    output: {
      dir: folder,
      // Beside the actions and two folders deep, as in the sources, since some of this code finds files by its own place.
      chunkFileNames: 'web/[name]-[hash].js',
      comments: { jsdoc: false },
      banner: ({ moduleIds }) => (moduleIds.some((id) => /node_modules.kysely/.test(id)) ? licence : ''),
    },
  });
}
