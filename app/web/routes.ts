import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { BreadError } from '../messages/BreadError.js';
import { suggest } from '../messages/suggest.js';
import { packagePath } from './packagePath.js';
import { isObject, readJson } from './readJson.js';

export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const KEYS = ['method', 'path', 'action', 'params', 'public', 'stream'];

/** One entry of routes.json. */
export interface Route {
  method: string;
  path: string;
  action: string;
  /** Fixed values for the action, which finds them in `context.route.params`. */
  params: Readonly<Record<string, unknown>>;
  /** Needs no sign-in. */
  public: boolean;
  /** The action reads the request's body itself. */
  stream: boolean;
  /** The project's file for the action. Without one, the action is built in. */
  file: string | undefined;
}

function actionFile(directory: string | undefined, action: string): string | undefined {
  if (directory === undefined) return undefined;
  return ['ts', 'js', 'mts', 'mjs'].map((type) => join(directory, 'actions', `${action}.${type}`)).find(existsSync);
}

function readRoutes(path: string, directory: string | undefined, builtIn: string[] | null): Route[] {
  const entries = readJson(path) ?? [];
  if (!Array.isArray(entries)) throw new BreadError(`${path} must hold a list of routes.`);
  const mistakes: string[] = [];
  const routes = entries.map((entry: unknown, index): Route => {
    const given = isObject(entry) ? entry : {};
    const report = (text: string): number => mistakes.push(`${path}, route ${index + 1}: ${text}`);
    const route = {
      method: String(given.method ?? 'GET').toUpperCase(),
      path: String(given.path),
      action: String(given.action),
      params: isObject(given.params) ? given.params : {},
      public: given.public === true,
      stream: given.stream === true,
      file: actionFile(directory, String(given.action)),
    };
    for (const key of Object.keys(given)) if (!KEYS.includes(key)) report(`no option "${key}". ${suggest(key, KEYS)}`);
    if (!METHODS.includes(route.method)) report(`no method "${route.method}". ${suggest(route.method, METHODS)}`);
    if (!route.path.startsWith('/')) report('"path" must start with a slash.');
    if (given.params !== undefined && !isObject(given.params)) report('"params" must be an object.');
    if (typeof given.action !== 'string') report('"action" must name an action.');
    else if (builtIn && !route.file && !builtIn.includes(route.action)) {
      report(`there is no actions/${route.action}.ts and no such built-in action. ${suggest(route.action, builtIn)}`);
    }
    return route;
  });
  if (mistakes.length > 0) throw new BreadError(mistakes.join('\n'));
  return routes;
}

/** The project's routes, then the built-in ones that it has not replaced. Throws with every mistake in the file. */
export function loadRoutes(directory?: string): Route[] {
  const builtIn = readRoutes(packagePath('routes.json'), directory, null);
  const actions = [...new Set(builtIn.map((route) => route.action))];
  const own = directory ? readRoutes(join(directory, 'routes.json'), directory, actions) : [];
  const shape = (route: Route): string => `${route.method} ${route.path.replace(/:\w+/g, ':')}`;
  const replaced = new Set(own.map(shape));
  return [...own, ...builtIn.filter((route) => !replaced.has(shape(route)))];
}

/** The parameters that `route` takes from a path's decoded segments, or null if it does not match them. */
export function matchPath(route: Route, segments: string[]): Record<string, string> | null {
  const parts = route.path.split('/');
  if (parts.length !== segments.length) return null;
  const params: Record<string, string> = {};
  for (const [index, part] of parts.entries()) {
    const segment = segments[index] ?? '';
    if (part.startsWith(':')) params[part.slice(1)] = segment;
    else if (part !== segment) return null;
  }
  return params;
}
