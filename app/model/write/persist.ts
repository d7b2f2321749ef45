import { sameStored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { adopt } from '../adopt.js';
import { BreadModel, stateOf } from '../BreadModel.js';
import type { Field } from '../mapping/Field.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isMany, isParent, type Relation } from '../mapping/Relation.js';
import { fetchByKey } from '../read/fetchRecords.js';
import { relatedTo } from '../read/fetchRelated.js';
import { restoreOnRollback } from './changes.js';
import { deleteRecord } from './deleteRecord.js';
import { insertRecord } from './insertRecord.js';
import { addLink, meetCondition, passKey, removeLink } from './links.js';
import { updateRecord } from './updateRecord.js';
import { refuse } from './validate.js';

/** What a relationship holds. Undefined where it was neither loaded nor set. */
function heldBy(record: BreadModel, relation: Relation): BreadModel[] | undefined {
  const value: unknown = Reflect.get(record, relation.name);
  if (value === undefined) return undefined;
  const held: unknown[] = [value ?? []].flat();
  if (held.every((one) => one instanceof BreadModel)) return held;
  throw new TypeError(`${relation.owner.name}.${relation.name} must hold records. Make them with newRecord(values).`);
}

function isStored(record: BreadModel): boolean {
  return stateOf(record).stored !== null && !stateOf(record).deleted;
}

function replaceItems(list: unknown[], items: readonly unknown[]): void {
  list.length = 0;
  for (const item of items) list.push(item);
}

function leaves(record: BreadModel): boolean {
  return stateOf(record).markedForDeletion || stateOf(record).deleted;
}

function pointsTo(child: BreadModel, parent: BreadModel, relation: Relation): boolean {
  return relation.foreign.every((field, at) =>
    sameStored(field.storedIn(child), relation.native[at]?.storedIn(parent) ?? null),
  );
}

/** One walk over a graph of records. Each is saved once, after its parents and before its children. */
class Walk {
  readonly #met = new Set<BreadModel>();
  readonly #inserted = new Set<BreadModel>();
  /** What has to wait until every record has its key: the closing of cycles, and the detaching of children. */
  readonly #later: (() => Promise<void>)[] = [];

  async run(mapping: Mapping, record: BreadModel, trusted: readonly Field[]): Promise<void> {
    await this.#save(mapping, record, trusted);
    for (const step of this.#later) await step();
  }

  async #save(mapping: Mapping, record: BreadModel, passed: readonly Field[]): Promise<void> {
    adopt(mapping, record);
    if (this.#met.has(record) || stateOf(record).deleted) return;
    this.#met.add(record);
    restoreOnRollback(mapping, record);
    if (stateOf(record).markedForDeletion) return this.#delete(mapping, record);

    const relations = [...mapping.relations.values()].flatMap((relation) => {
      const held = heldBy(record, relation);
      return held ? [{ relation, held, was: stateOf(record).related?.get(relation.name) }] : [];
    });
    const keys = [...passed];
    const existed = isStored(record);
    for (const { relation, held, was } of relations) {
      if (!isParent(relation) || relation.native.some((field) => passed.includes(field))) continue;
      keys.push(...(await this.#saveParent(relation, record, held[0] ?? null, was)));
    }
    if (!existed) this.#inserted.add(record);
    await (existed ? this.#update(mapping, record, keys) : insertRecord(mapping, record, new Set(keys)));
    for (const { relation, held, was } of relations) {
      if (relation.through) await this.#saveLinks(relation, record, held, was ?? (existed ? null : []));
      else if (!isParent(relation)) await this.#saveChildren(relation, record, held, was ?? []);
      this.#remember(relation, record, held);
    }
  }

  /** A new record gets its keys whatever they are declared as. Moving one that was there before needs `update`. */
  #update(mapping: Mapping, record: BreadModel, keys: readonly Field[]): Promise<void> {
    return updateRecord(mapping, record, new Set(this.#inserted.has(record) ? keys : []));
  }

  /** Children that were marked go first, as they may block their parent. */
  async #delete(mapping: Mapping, record: BreadModel): Promise<void> {
    for (const relation of mapping.relations.values()) {
      if (isParent(relation) || relation.through) continue;
      for (const child of heldBy(record, relation) ?? [])
        if (leaves(child)) await this.#save(relation.target, child, []);
    }
    if (isStored(record) && (await fetchByKey(mapping, record))) await deleteRecord(mapping, record);
    stateOf(record).deleted = true;
  }

  async #saveParent(
    declared: Relation,
    record: BreadModel,
    parent: BreadModel | null,
    was: readonly BreadModel[] | undefined,
  ): Promise<Field[]> {
    const { owner, variants } = declared;
    const changed = was ? (was[0] ?? null) !== parent : parent !== null || isStored(record);
    if (!parent || leaves(parent)) {
      const target = parent && stateOf(parent).mapping;
      if (parent && target) this.#later.push(() => this.#save(target, parent, []));
      return changed || parent ? passKey(null, [], record, declared.native) : [];
    }
    const choices = variants ? [...variants.byValue] : [['', declared] as const];
    const [value, relation] = choices.find(([, one]) => parent instanceof one.target.manager.fetchClass) ?? [];
    if (!relation) throw new TypeError(`${owner.name}.${declared.name} cannot hold a ${parent.constructor.name}.`);
    const hadKey = isStored(parent);
    await this.#save(relation.target, parent, []);
    if (!changed && hadKey) return [];
    const link = (): Field[] => {
      if (variants) Reflect.set(record, variants.type.name, variants.type.parse(value ?? ''));
      return [...passKey(parent, relation.foreign, record, relation.native), ...(variants ? [variants.type] : [])];
    };
    if (isStored(parent)) return link();
    // The parent is waiting for this record, so the key follows when both are there.
    this.#later.push(() => this.#update(owner, record, link()));
    return [];
  }

  async #saveChildren(
    relation: Relation,
    record: BreadModel,
    held: BreadModel[],
    was: readonly BreadModel[],
  ): Promise<void> {
    const { target, native, foreign, twoWay, owner } = relation;
    const before = new Set(was);
    const kept = new Set(held);
    if (twoWay && (!held[0] || held[0] !== was[0] || leaves(held[0]))) {
      await updateRecord(owner, record, new Set(passKey(null, [], record, twoWay.native)));
    }
    for (const child of was.filter((one) => !kept.has(one))) {
      // A oneToOne's key is unique, so its old holder has to let go first.
      if (isMany(relation)) this.#later.push(() => this.#detach(relation, record, child));
      else await this.#detach(relation, record, child);
    }
    for (const child of held.toSorted((a, b) => Number(leaves(b)) - Number(leaves(a)))) {
      const attach = (): Field[] => {
        restoreOnRollback(target, child);
        return [...passKey(record, native, child, foreign), ...meetCondition(relation, child)];
      };
      const isNew = !leaves(child) && (!before.has(child) || !isStored(child));
      if (!this.#met.has(child)) await this.#save(target, child, isNew ? attach() : []);
      else if (isNew) this.#later.push(() => this.#update(target, child, attach()));
      if (twoWay && isNew) {
        this.#later.push(() =>
          updateRecord(owner, record, new Set(passKey(child, twoWay.foreign, record, twoWay.native))),
        );
      }
    }
  }

  async #detach(relation: Relation, record: BreadModel, child: BreadModel): Promise<void> {
    const { target, foreign, name } = relation;
    if (leaves(child)) return this.#save(target, child, []);
    const current = isStored(child) ? await fetchByKey(target, child) : null;
    if (!current || !pointsTo(current, record, relation)) return;
    if (!foreign.every((field) => field.nullable)) {
      const model = target.pluralLabel;
      const message = msg('A record of {model} cannot be left without this one. Delete it, or move it.', { model });
      throw refuse(record, [{ property: name, message }]);
    }
    restoreOnRollback(target, child);
    await this.#update(target, child, passKey(null, [], child, foreign));
  }

  /** `was` is null for a list that was set without being loaded, which then replaces the links that there are. */
  async #saveLinks(
    relation: Relation,
    record: BreadModel,
    held: BreadModel[],
    was: readonly BreadModel[] | null,
  ): Promise<void> {
    const { target, through } = relation;
    if (!through) return;
    const before = was ?? (await relatedTo(relation, [record], 'title'))[0] ?? [];
    const idsOf = (records: readonly BreadModel[]): Set<string | null> =>
      new Set(records.map((one) => target.idOf(one)));
    const [beforeIds, keptIds] = [idsOf(before), idsOf(held.filter((one) => !leaves(one)))];
    for (const other of before) if (!keptIds.has(target.idOf(other))) await removeLink(through, record, other);
    for (const other of held) {
      const isNew = !leaves(other) && !beforeIds.has(target.idOf(other));
      await this.#save(target, other, []);
      if (isNew) this.#later.push(() => addLink(through, record, other));
    }
  }

  #remember(relation: Relation, record: BreadModel, held: BreadModel[]): void {
    const kept = held.filter((one) => !leaves(one));
    const value: unknown = Reflect.get(record, relation.name);
    // Saving replaces a parent whose key was changed directly.
    if (value === undefined || (isParent(relation) && value !== (held[0] ?? null))) return;
    if (kept.length < held.length && Array.isArray(value)) {
      replaceItems(value, kept);
      relation.owner.database.connection.session.transaction?.onRollback(() => replaceItems(value, held));
    } else if (kept.length < held.length) Reflect.set(record, relation.name, null);
    stateOf(record).rememberRelated(relation.name, kept);
  }
}

export function persist(mapping: Mapping, record: BreadModel, trusted: readonly Field[] = []): Promise<void> {
  return mapping.database.transaction(() => new Walk().run(mapping, record, trusted));
}
