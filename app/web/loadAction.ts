import type { Action } from './ActionContext.js';
import type { Route } from './routes.js';

export type LoadModule = (path: string) => Promise<unknown>;

const loadWithJiti: LoadModule = async (path) => {
  const { createJiti } = await import('jiti');
  // Its cache may be in the shared temporary folder, where another account could plant code.
  return createJiti(import.meta.url, { fsCache: false }).import(path);
};

/** Actions load on first use, so that starting up costs only what the first page needs. */
export async function loadAction({ action, file }: Route, load: LoadModule = loadWithJiti): Promise<Action> {
  const builtIn = `./actions/${action}.js`;
  const loaded = (await (file ? load(file) : import(builtIn))) as { default?: Action };
  if (typeof loaded.default !== 'function') throw new Error(`${file ?? builtIn} must export its action as default.`);
  return loaded.default;
}
