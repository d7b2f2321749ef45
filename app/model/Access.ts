import { type Message, msg } from '../messages/Message.js';
import { BrokenTableError, ForbiddenError, hiddenError, QueryError } from './errors.js';
import type { Field } from './mapping/Field.js';
import type { Mapping } from './mapping/Mapping.js';
import type { Relation } from './mapping/Relation.js';
import type { Permission, User } from './Policy.js';
import type { Where } from './queryOptions.js';

const WRITES: readonly Permission[] = ['add', 'edit', 'delete', 'import'];
const NOBODY = {};
const cache = new WeakMap<object, WeakMap<Mapping, Access>>();

/** What the current user may do with one model. Every read and write asks here, so the rules exist once. */
export class Access {
  /** The condition that the user's rows meet, if they may not see all. */
  readonly rows: Where | null;
  readonly #rules: ReadonlyMap<string, unknown>;
  #hidden: ReadonlySet<Field> | undefined;
  #visible: Field[] | undefined;

  constructor(
    readonly mapping: Mapping,
    /** Null for a program that acts for nobody, and inside hooks. */
    readonly user: User | null,
  ) {
    this.rows = user && mapping.manager.getVisibleRows(user);
    this.#rules = new Map(user ? Object.entries(mapping.manager.getFieldAccess(user)) : []);
  }

  can(permission: Permission): boolean {
    const { mapping, user } = this;
    if (WRITES.includes(permission) && mapping.readOnlyReason) return false;
    if (!user) return true;
    if (permission !== 'read' && !this.can('read')) return false;
    const { policy } = mapping.database;
    return (policy?.allows(user, permission, mapping.name) ?? true) && mapping.manager.allows(user, permission);
  }

  require(permission: Permission): void {
    const { problem, readOnlyReason, pluralLabel } = this.mapping;
    if (this.can(permission)) {
      if (problem) throw new BrokenTableError(problem);
      return;
    }
    if (WRITES.includes(permission) && readOnlyReason) throw new ForbiddenError(readOnlyReason);
    throw new ForbiddenError(msg('You are not allowed to do this with {model}.', { model: pluralLabel }));
  }

  get hidden(): ReadonlySet<Field> {
    this.#hidden ??= new Set(this.user ? this.mapping.fields.filter((field) => !this.#seesThrough(field)) : []);
    return this.#hidden;
  }

  get visible(): Field[] {
    this.#visible ??= this.mapping.fields.filter((field) => !this.hidden.has(field));
    return this.#visible;
  }

  /** Whether the user is kept from writing the field, whatever its declaration allows. */
  locks(field: Field): boolean {
    return this.#rules.get(field.name) !== undefined;
  }

  canWrite(field: Field, mode: 'insert' | 'update'): boolean {
    return field[mode] && !this.locks(field);
  }

  /** Whether the related records can be shown without telling of a model or a field that is closed to the user. */
  canFollow(relation: Relation): boolean {
    const { variants, through, target } = relation;
    if (variants) return this.#sees(variants.type) && relation.native.every((field) => this.#sees(field));
    if (through) return this.canFollow(through.link) && accessTo(through.link.target).canFollow(through.far);
    const far = accessTo(target);
    const open = target.exposure !== 'hidden' && !target.problem && far.can('read');
    return (
      open && relation.native.every((field) => this.#sees(field)) && relation.foreign.every((one) => far.#sees(one))
    );
  }

  /** A field to filter or sort by. A hidden one is refused, since a filter would give its values away. */
  field(name: string): Field {
    const field = this.mapping.byName.get(name);
    if (!field) throw new QueryError(this.noSuchProperty(name));
    if (!this.hidden.has(field)) return field;
    throw hiddenError(name);
  }

  /** It suggests no property that is hidden. */
  noSuchProperty(name: string): Message {
    return this.mapping.noSuchProperty(name, this.visible);
  }

  // A key is in every link to its record, so it cannot be hidden.
  #sees(field: Field): boolean {
    return field.primary || this.#rules.get(field.name) !== 'hidden';
  }

  #seesThrough(field: Field): boolean {
    if (!this.#sees(field)) return false;
    if (field.origin === field) return true;
    const joined = field.path.every((step) => accessTo(step.owner).canFollow(step));
    return joined && accessTo(field.origin.mapping).#sees(field.origin);
  }
}

/** Rules are asked for once per user object, which a request makes anew. */
export function accessTo(mapping: Mapping): Access {
  const user = mapping.database.restrictedUser;
  let byMapping = cache.get(user ?? NOBODY);
  if (!byMapping) {
    byMapping = new WeakMap();
    cache.set(user ?? NOBODY, byMapping);
  }
  let access = byMapping.get(mapping);
  if (!access) {
    access = new Access(mapping, user);
    byMapping.set(mapping, access);
  }
  return access;
}
