import { groupBy } from '../../db/groupBy.js';
import type { Field } from './Field.js';
import type { Mapping } from './Mapping.js';

function columnsOf(fields: readonly Field[]): string[] {
  return fields.map((field) => field.column?.name ?? '');
}

function addDeclared(mapping: Mapping): void {
  for (const declared of mapping.relations.values()) {
    const relation = declared.through?.link ?? declared;
    const { onDelete, target: child, native, foreign } = relation;
    if (!onDelete || onDelete === 'database') continue;
    const action = onDelete === 'setDelete' ? 'cascade' : onDelete;
    mapping.dependents.push({ child, columns: columnsOf(foreign), parentColumns: columnsOf(native), action, relation });
  }
}

/** Tells each mapping what deleting one of its rows reaches: first by declaration, then by constraint. */
export function mapDependents(mappings: readonly Mapping[]): void {
  for (const mapping of mappings) addDeclared(mapping);
  // Several managers may share a table. Each is a parent, and the first stands for it as a child.
  const byTable = groupBy(mappings, (mapping) => mapping.table.id);
  for (const [child] of byTable.values()) {
    for (const { table, columns, foreignColumns, onDelete } of child.table.foreignKeys) {
      const dependent = { child, columns, parentColumns: foreignColumns, action: onDelete, relation: null };
      for (const parent of byTable.get(table) ?? []) parent.dependents.push(dependent);
    }
  }
}
