import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The files under `folder` that end in `extension`, as [path, text]. */
export function sources(folder, extension) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => [join(folder, name).replaceAll('\\', '/'), readFileSync(join(folder, name), 'utf8')]);
}
