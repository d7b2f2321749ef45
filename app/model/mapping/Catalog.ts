import { sql } from 'kysely';
import { DatabaseError, PrivilegeError, UnavailableError } from '../../db/errors.js';
import type { Table } from '../../db/schema.js';
import { msg, verbatim } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import type { BreadDatabase } from '../BreadDatabase.js';
import type { BreadManager } from '../BreadManager.js';
import { write } from '../read/run.js';
import { Scope } from '../read/Scope.js';
import { checkManager, isComplete } from './checkManager.js';
import { DiscoveredManager } from './discover.js';
import { type Linker, mapConstraints, mapForeignFields, mapForeignKeys } from './foreignKeys.js';
import { Mapping } from './Mapping.js';
import { Mistakes } from './Mistakes.js';
import { mapFields } from './mapFields.js';
import type { Relation } from './Relation.js';
import { mapChildren, mapRelationships } from './relationships.js';

const NO_TABLE: Omit<Table, 'id' | 'name'> = {
  schema: null,
  kind: 'table',
  hidden: false,
  columns: [],
  primaryKey: [],
  rowId: null,
  foreignKeys: [],
  indexes: [],
  checks: [],
  fullText: null,
  problem: null,
};

/** Two foreign keys, and beside them at most a number and a time of its own. */
function isLinkTable({ foreignKeys, columns, kind, indexes, primaryKey }: Table): boolean {
  const keys = new Set(foreignKeys.flatMap((key) => key.columns));
  const rest = columns.filter((column) => !keys.has(column.name));
  const pairIsUnique = indexes.some(
    (index) => index.unique && index.columns.length === keys.size && index.columns.every((name) => keys.has(name)),
  );
  const incidental = rest.every((column) => column.autoKey || column.kind === 'datetime');
  const plain =
    pairIsUnique ||
    (rest.every((column) => column.autoKey) && primaryKey.length <= 1 && !keys.has(primaryKey[0] ?? ''));
  return kind === 'table' && foreignKeys.length === 2 && keys.size > 1 && incidental && plain;
}

/** Every mapping of a database, for one state of its schema. */
export class Catalog {
  readonly mistakes = new Mistakes();
  /** The mappings that are offered, by label. */
  exposed: Mapping[] = [];
  readonly byName = new Map<string, Mapping>();
  readonly byTable = new Map<string, Mapping>();
  readonly byManager = new Map<object, Mapping>();

  constructor(
    readonly database: BreadDatabase,
    readonly tables: readonly Table[],
  ) {}

  /** The database must already answer from this catalog, since mappings find each other through it. */
  build(managers: readonly BreadManager[], discover: boolean): void {
    const { mistakes, database } = this;
    for (const manager of managers) if (isComplete(manager, mistakes)) this.#addDeclared(manager);
    for (const table of this.tables) {
      if (table.hidden || this.byTable.has(table.id)) continue;
      const name = this.byName.has(table.id) ? `${table.id}_table` : table.id;
      const mapping = new Mapping(
        database,
        new DiscoveredManager(database, table, name),
        table,
        discover ? 'discovered' : 'hidden',
      );
      mapping.isLink = isLinkTable(table);
      this.#add(mapping);
    }
    const usable = [...this.byManager.values()].filter((mapping) => !mapping.problem);
    const declared = usable.filter((mapping) => mapping.exposure === 'declared');
    const linker: Linker = { mistakes, model: (owner, place, name) => this.#model(owner, place, name) };

    for (const mapping of usable) mapFields(mapping, mistakes);
    for (const mapping of usable) if (mapping.exposure === 'discovered') mapConstraints(mapping);
    for (const mapping of declared) mapForeignKeys(mapping, linker);
    for (const mapping of declared) mapRelationships(mapping, linker, true);
    for (const mapping of declared) mapForeignFields(mapping, mistakes);
    for (const mapping of declared) mapRelationships(mapping, linker, false);
    const incoming = new Map<Mapping, Relation[]>(usable.map((mapping) => [mapping, []]));
    for (const key of usable.flatMap((mapping) => [...mapping.relations.values()])) {
      if (key.kind === 'manyToOne' && key.native.every((field) => field.column)) incoming.get(key.target)?.push(key);
    }
    for (const [mapping, keys] of incoming) mapChildren(mapping, keys, linker);
    for (const mapping of usable) this.#addDeclaredDependents(mapping);
    for (const mapping of this.byTable.values()) this.#addConstraintDependents(mapping);
    for (const mapping of declared) checkManager(mapping, mistakes);

    const sortKey = (mapping: Mapping): string => mapping.pluralLabel.toLowerCase();
    this.exposed = [...this.byName.values()].sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
  }

  /** Tries the SQL of computed properties, which only the database can judge, and marks the managers that do not fit. */
  async verify(): Promise<void> {
    for (const mapping of this.byManager.values()) {
      const sound = !this.mistakes.byManager.has(mapping.manager);
      for (const field of sound ? mapping.fields.filter((one) => one.computed) : []) {
        await write(mapping, sql`select ${field.computed} ${new Scope(mapping).from([])} limit 0`).catch(
          (error: unknown) => {
            if (error instanceof PrivilegeError) return;
            if (!(error instanceof DatabaseError) || error instanceof UnavailableError) throw error;
            const advice = `Correct the SQL; its table is called "${mapping.alias}".`;
            this.mistakes.add(mapping.manager, `properties.${field.name}.computed`, `${error.message}. ${advice}`);
          },
        );
      }
      const mistakes = this.mistakes.byManager.get(mapping.manager)?.join(' ');
      if (mistakes) mapping.problem = msg('This model no longer fits its table. {mistakes}', { mistakes });
    }
  }

  #add(mapping: Mapping): void {
    const { table } = mapping;
    if (table.problem)
      mapping.problem = msg('This table cannot be read: {reason}', { reason: verbatim(table.problem) });
    this.byManager.set(mapping.manager, mapping);
    if (mapping.exposure !== 'hidden') this.byName.set(mapping.name, mapping);
    if (!this.byTable.has(table.id)) this.byTable.set(table.id, mapping);
  }

  #addDeclared(manager: BreadManager): void {
    const { tableName: name, tableSchema } = manager;
    const id = tableSchema ? `${tableSchema}.${name}` : name;
    const isDefault = tableSchema === 'main' || tableSchema === 'public';
    const find = (wanted: string): Table | undefined =>
      this.tables.find((one) => one.id === wanted) ??
      this.tables.find((one) => one.id.toLowerCase() === wanted.toLowerCase());
    const table = find(id) ?? (isDefault ? find(name) : undefined);
    const known = this.tables.filter((one) => !one.hidden).map((one) => one.id);
    const problem = table ? table.problem : `no table "${id}". ${suggest(id, known)}`;
    if (problem) this.mistakes.add(manager, 'tableName', problem);
    const mapping = new Mapping(this.database, manager, table ?? { ...NO_TABLE, id, name, problem }, 'declared');
    const twin = this.byName.get(mapping.name)?.manager.constructor.name;
    if (twin) this.mistakes.add(manager, 'fetchClass', `${twin} has a model "${mapping.name}" too. Rename one.`);
    this.#add(mapping);
  }

  #model(owner: Mapping, place: string, name: string): Mapping | undefined {
    const mapping = this.byName.get(name);
    if (mapping && !mapping.problem) return mapping;
    const text = mapping
      ? `the table of ${name} cannot be read.`
      : `no model "${name}". ${suggest(String(name), this.byName.keys())}`;
    return this.mistakes.add(owner.manager, place, text);
  }

  #addDeclaredDependents(mapping: Mapping): void {
    for (const declared of mapping.relations.values()) {
      const relation = declared.through?.link ?? declared;
      const { onDelete, target, native, foreign } = relation;
      if (!onDelete || onDelete === 'database') continue;
      const [columns, parentColumns] = [foreign, native].map((fields) =>
        fields.map((field) => field.column?.name ?? ''),
      );
      const action = onDelete === 'setDelete' ? 'cascade' : onDelete;
      mapping.dependents.push({
        child: target,
        columns: columns ?? [],
        parentColumns: parentColumns ?? [],
        action,
        relation,
      });
    }
  }

  #addConstraintDependents(child: Mapping): void {
    for (const { table, columns, foreignColumns, onDelete } of child.table.foreignKeys) {
      const dependent = { child, columns, parentColumns: foreignColumns, action: onDelete, relation: null };
      const first = this.byTable.get(table);
      const parents =
        first?.exposure === 'declared' ? [...this.byName.values()].filter((one) => one.table === first.table) : [first];
      for (const parent of parents) parent?.dependents.push(dependent);
    }
  }
}
