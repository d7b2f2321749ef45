import { groupBy } from '../../db/groupBy.js';
import type { Stored } from '../../db/values.js';
import type { VisibleWrite } from '../../history/visibleWrites.js';
import { accessTo } from '../../model/Access.js';
import type { Field } from '../../model/mapping/Field.js';
import { fetchRelated } from '../../model/read/fetchRelated.js';
import type { StoredRow } from '../../model/WriteObserver.js';
import type { ActionContext } from '../ActionContext.js';
import { ifPermitted } from '../list/ifPermitted.js';
import { ACTIONS } from './changeHead.js';
import { urlOfRecord } from './summaryLine.js';

const SHOWN_LENGTH = 1000;
const CONTEXT_LENGTH = 100;

/** One write, field by field. A value is null for NULL, and undefined on the side that an add or a delete lacks. */
export interface WriteCard {
  action: string;
  tone: string;
  model: string;
  title: string;
  url: string | null;
  fields: { label: string; before: string | null | undefined; after: string | null | undefined }[];
}

type Titles = Map<Field, Map<Stored, string>>;

function valueIn(row: StoredRow, field: Field): Stored | undefined {
  return row.get(field.column?.name ?? '');
}

/** The present titles of the records that foreign keys named, in one query for each field. */
async function titlesOfParents(writes: readonly VisibleWrite[]): Promise<Titles> {
  const uses = writes.flatMap(({ entry, fields }) => fields.map((field) => ({ entry, field })));
  const titles: Titles = new Map();
  for (const [field, group] of groupBy(uses, (use) => use.field)) {
    const { relation } = field;
    if (relation?.native.length !== 1 || relation.variants || !accessTo(field.mapping).canFollow(relation)) continue;
    const keys = [
      ...new Set(group.flatMap(({ entry }) => [entry.before, entry.after].flatMap((row) => valueIn(row, field) ?? []))),
    ];
    const found = await ifPermitted(
      fetchRelated(
        relation,
        keys.map((key) => [key]),
        'title',
      ),
    );
    const pairs = keys.flatMap((key, at) =>
      (found?.[at] ?? []).map((one) => [key, relation.target.titleOf(one)] as const),
    );
    titles.set(field, new Map(pairs));
  }
  return titles;
}

function show(field: Field, stored: Stored | undefined, titles: Titles): string | null | undefined {
  if (stored === undefined || stored === null) return stored;
  // A key is a name and not an amount, so its digits are not grouped.
  const isKey =
    typeof stored === 'bigint' && (field.primary || field.relation !== null) && field.type.kind === 'number';
  return titles.get(field)?.get(stored) ?? (isKey ? String(stored) : field.showStored(stored).text);
}

/** Cuts long texts to the part where they start to differ. */
function excerpts(texts: (string | null | undefined)[]): (string | null | undefined)[] {
  const [before, after] = texts;
  let common = 0;
  if (before && after && Math.max(before.length, after.length) > SHOWN_LENGTH) {
    while (common < before.length && before[common] === after[common]) common++;
  }
  const start = Math.max(0, common - CONTEXT_LENGTH);
  const end = start + SHOWN_LENGTH;
  return texts.map((text) => text && `${start > 0 ? '…' : ''}${text.slice(start, end)}${text.length > end ? '…' : ''}`);
}

export async function writeCards({ t, urls }: ActionContext, writes: readonly VisibleWrite[]): Promise<WriteCard[]> {
  const titles = await titlesOfParents(writes);
  return writes.map((write) => {
    const { action, mapping } = write.entry;
    const fields = write.fields.map((field) => {
      const [before, after] = excerpts(
        [write.entry.before, write.entry.after].map((row) => show(field, valueIn(row, field), titles)),
      );
      return { label: field.label, before, after };
    });
    return {
      action: t(ACTIONS[action].label),
      tone: ACTIONS[action].tone,
      model: mapping.label,
      title: write.title,
      url: urlOfRecord(urls, write),
      fields: action === 'edit' ? fields : fields.filter(({ before, after }) => before ?? after),
    };
  });
}
