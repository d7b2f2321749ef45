import { join } from 'node:path';
import { Roles } from '../../access/Roles.js';
import { readJson } from '../readJson.js';

/** The built-in roles, and those in the project's roles.json. */
export function loadRoles(directory: string | undefined, models?: readonly string[]): Roles {
  if (directory === undefined) return new Roles();
  const path = join(directory, 'roles.json');
  return new Roles(readJson(path), path, models);
}
