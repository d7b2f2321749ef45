import { groupBy } from '../../db/groupBy.js';
import { type BreadModel, stateOf } from '../BreadModel.js';
import type { Mapping } from '../mapping/Mapping.js';
import { isMany, type Relation, variantsOf } from '../mapping/Relation.js';
import type { With } from '../queryOptions.js';
import { RecordList } from '../RecordList.js';

import { relatedTo } from './fetchRelated.js';

type Wanted = [name: string, nested: With | true];

function entriesOf(wanted: With): Wanted[] {
  if (!Array.isArray(wanted)) return Object.entries(wanted).filter(([, nested]) => nested);
  return wanted.map((path: string) => {
    const [name = '', ...rest] = path.split('.');
    return [name, rest.length > 0 ? [rest.join('.')] : true];
  });
}

/** Makes the record hold `found`, and remembers that, so that `persist` can tell what has changed. */
function hold(relation: Relation, record: BreadModel, found: BreadModel[]): void {
  const { name, target } = relation;
  const held = isMany(relation)
    ? RecordList.holding(found, (values) => target.manager.newRecord(values))
    : (found[0] ?? null);
  Reflect.set(record, name, held);
  stateOf(record).rememberRelated(name, isMany(relation) ? found : found.slice(0, 1));
}

/** Loads relationships into the records. One that is named several times still costs one query. */
export async function loadRelated(mapping: Mapping, records: readonly BreadModel[], ...wanted: With[]): Promise<void> {
  for (const [name, entries] of groupBy(wanted.flatMap(entriesOf), ([first]) => first)) {
    const relation = mapping.relation(name);
    const related = await relatedTo(relation, records);
    for (const [at, record] of records.entries()) hold(relation, record, related[at] ?? []);

    const nested = entries.map(([, deeper]) => deeper).filter((deeper) => deeper !== true);
    if (nested.length === 0) continue;
    const loaded = [...new Set(related.flat())];
    for (const target of new Set(variantsOf(relation).map((variant) => variant.target))) {
      const ofTarget = loaded.filter((record) => stateOf(record).mapping === target);
      await loadRelated(target, ofTarget, ...nested);
    }
  }
}
