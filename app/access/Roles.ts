import { BreadError } from '../messages/BreadError.js';
import { suggest } from '../messages/suggest.js';
import type { Permission, Policy, User } from '../model/Policy.js';

/** Each role's permissions by model name. `*` stands for every model that is not named. */
export type RoleDeclarations = Readonly<Record<string, Readonly<Record<string, readonly Permission[]>>>>;

const VIEWER: readonly Permission[] = ['read', 'history', 'export'];
const EDITOR: readonly Permission[] = [...VIEWER, 'add', 'edit', 'delete'];
const EVERYTHING: readonly Permission[] = [...EDITOR, 'import'];

const BUILT_IN: RoleDeclarations = { viewer: { '*': VIEWER }, editor: { '*': EDITOR }, admin: { '*': EVERYTHING } };

function entriesOf(value: unknown): [string, unknown][] | null {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.entries(value) : null;
}

/** The built-in roles and a project's own, which may replace them. A role that is neither may do nothing. */
export class Roles implements Policy {
  readonly #roles = new Map<string, Map<string, ReadonlySet<Permission>>>();

  /**
   * Throws with every mistake in `declared`, which `source` names. Give the `models` where they are known: a misspelt
   * one would get the permissions of `*`.
   */
  constructor(declared: unknown = {}, source = 'roles', models?: readonly string[]) {
    const own = entriesOf(declared);
    const mistakes = own ? [] : [`${source} must be an object with an entry for each role.`];
    for (const [role, given] of [...Object.entries(BUILT_IN), ...(own ?? [])]) {
      const report = (text: string): number => mistakes.push(`${source}, role "${role}": ${text}`);
      const byModel = new Map<string, ReadonlySet<Permission>>();
      const entries = entriesOf(given);
      if (!entries) report('give permissions by model, such as { "*": ["read"] }.');
      for (const [model, list] of entries ?? []) {
        if (model !== '*' && models && !models.includes(model))
          report(`no model "${model}". ${suggest(model, models)}`);
        byModel.set(model, permissions(model, list, report));
      }
      this.#roles.set(role, byModel);
    }
    if (mistakes.length > 0) throw new BreadError(mistakes.join('\n'));
  }

  get names(): string[] {
    return [...this.#roles.keys()];
  }

  allows(user: User, permission: Permission, model: string): boolean {
    const role = this.#roles.get(user.role);
    return (role?.get(model) ?? role?.get('*'))?.has(permission) ?? false;
  }
}

function permissions(model: string, list: unknown, report: (text: string) => void): ReadonlySet<Permission> {
  if (!Array.isArray(list)) {
    report(`"${model}" must have a list of permissions, such as ["read"].`);
    return new Set();
  }
  for (const name of list) {
    if (!EVERYTHING.includes(name)) report(`no permission "${name}". ${suggest(String(name), EVERYTHING)}`);
  }
  if (list.length > 0 && !list.includes('read')) report(`"${model}" needs "read" too, or the rest has no effect.`);
  return new Set(list);
}
