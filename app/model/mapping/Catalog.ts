import type { Table } from '../../db/schema.js';
import { msg, verbatim } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import type { BreadDatabase } from '../BreadDatabase.js';
import type { BreadManager } from '../BreadManager.js';
import { checkComputed, checkManager, isComplete } from './checkManager.js';
import { mapChildren } from './children.js';
import { mapDependents } from './dependents.js';
import { DiscoveredManager, isLinkTable } from './discover.js';
import { mapForeignFields } from './foreignFields.js';
import { type Linker, mapConstraints, mapForeignKeys } from './foreignKeys.js';
import { type Exposure, Mapping } from './Mapping.js';
import { Mistakes } from './Mistakes.js';
import { mapFields } from './mapFields.js';
import { mapRelationships } from './relationships.js';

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
    const { mistakes } = this;
    for (const manager of managers) if (isComplete(manager, mistakes)) this.#addDeclared(manager);
    for (const table of this.tables) {
      if (!table.hidden && !this.byTable.has(table.id)) this.#addDiscovered(table, discover ? 'discovered' : 'hidden');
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
    mapChildren(usable, linker);
    mapDependents([...this.byManager.values()]);
    for (const mapping of declared) checkManager(mapping, mistakes);

    const sortKey = (mapping: Mapping): string => mapping.pluralLabel.toLowerCase();
    this.exposed = [...this.byName.values()].sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
  }

  /** Makes the checks that need the database, and then marks the managers that do not fit. */
  async verify(): Promise<void> {
    for (const mapping of this.byManager.values()) {
      if (!this.mistakes.byManager.has(mapping.manager)) await checkComputed(mapping, this.mistakes);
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

  #addDiscovered(table: Table, exposure: Exposure): void {
    const name = this.byName.has(table.id) ? `${table.id}_table` : table.id;
    const mapping = new Mapping(this.database, new DiscoveredManager(this.database, table, name), table, exposure);
    mapping.isLink = isLinkTable(table);
    this.#add(mapping);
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
}
