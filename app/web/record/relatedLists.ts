import { PrivilegeError, TimeLimitError } from '../../db/errors.js';
import { accessTo } from '../../model/Access.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { nativeValues, type Relation } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import { whereRelated } from '../../model/read/whereRelated.js';
import type { ActionContext } from '../ActionContext.js';
import { describeError } from '../describeError.js';
import { defaultColumns } from '../list/Column.js';
import { type Cell, recordUrl, textCell } from '../list/cells.js';
import { filterText } from '../list/keyText.js';
import type { PageLinks } from '../list/pager.js';
import { canFilterBy, filterParameter } from '../list/parseFilter.js';
import type { RowColors } from '../list/RowColors.js';
import { type TableView, tableView } from '../list/tableView.js';
import { quickTotal, rangeText } from '../list/total.js';

const ROWS = 10;
const LINKS = 50;
const MAX_COLUMNS = 8;
/** Hundreds of tables may point to one. The lists after this many are read only when they are asked for. */
const MAX_LISTS = 25;

/** A page of a record's children as a table, or of its many-to-many records as links. */
export interface RelatedList {
  anchor: string;
  label: string;
  addUrl: string | null;
  /** The same records in their own table's list, where its filters can say which they are. */
  listUrl: string | null;
  /** Reads the records, where that was not done. */
  showUrl?: string;
  /** Why the records could not be read. */
  problem?: string;
  text?: string;
  table?: TableView;
  items?: Cell[];
  links?: PageLinks | null;
}

/** The values that make a record of the target one of these: the key, and what the relationship's condition fixes. */
function fixedValues(relation: Relation, record: AnyRecord): { pairs: [string, string][]; complete: boolean } {
  const key = nativeValues(relation, record);
  if (!key || relation.through) return { pairs: [], complete: false };
  const pairs = relation.foreign.map((field, at): [string, string] => [field.name, filterText(field, key[at] ?? null)]);
  const conditions = Object.entries(relation.where ?? {});
  const simple = conditions.filter(([name, value]) => relation.target.byName.has(name) && typeof value !== 'object');
  for (const [name, value] of simple) pairs.push([name, relation.target.field(name).toInput(value)]);
  const plain = !relation.where || (conditions.length > 0 && simple.length === conditions.length);
  return { pairs, complete: plain && !relation.ignoreCase };
}

function listFilters(relation: Relation, record: AnyRecord): [string, string][] | null {
  const { through, target, owner, where } = relation;
  const { pairs, complete } = fixedValues(relation, record);
  if (!through) return complete ? pairs : null;
  const inverse = [...target.relations.values()].find(
    (other) =>
      other.through?.link.target === through.link.target && other.through.far.native[0] === through.link.foreign[0],
  );
  const id = owner.idOf(record);
  return inverse && id !== null && !where && !inverse.where && canFilterBy(inverse) ? [[inverse.name, id]] : null;
}

function cursorParameter({ name }: Relation): string {
  return `_bread_cursor.${name}`;
}

async function contents(
  { urls, query, t }: ActionContext,
  relation: Relation,
  record: AnyRecord,
  anchor: string,
  colors: RowColors,
): Promise<Partial<RelatedList>> {
  const { target, orderBy, through } = relation;
  const parameter = cursorParameter(relation);
  const criteria = { where: whereRelated(relation, record) };
  const cursor = query.get(parameter) || undefined;
  const page = await target.manager.getPage({
    ...criteria,
    orderBy,
    cursor,
    size: through ? LINKS : ROWS,
    preview: true,
  });
  const at = (place: string | null): string | null => {
    return place === null
      ? null
      : `?${new URLSearchParams({ ...Object.fromEntries(query), [parameter]: place })}#${anchor}`;
  };
  const paged = page.next !== null || cursor !== undefined;
  const shared = {
    text: rangeText(page, await quickTotal(target, criteria, page), t),
    links: paged
      ? {
          first: cursor ? at('') : null,
          previous: at(page.previous),
          next: at(page.next),
          last: page.next && at(page.last),
        }
      : null,
  };
  if (through) {
    return { ...shared, items: page.records.map((one) => textCell(target.titleOf(one), recordUrl(urls, target, one))) };
  }
  const same = fixedValues(relation, record).pairs.map(([name]) => name);
  const columns = defaultColumns(target, Number.POSITIVE_INFINITY).filter(({ field }) => !same.includes(field.name));
  const shown = columns.length > 0 ? columns.slice(0, MAX_COLUMNS) : defaultColumns(target, MAX_COLUMNS);
  return {
    ...shared,
    table: { ...(await tableView(target, shown, page.records, { urls, colors })), label: relation.label },
  };
}

export async function relatedLists(
  context: ActionContext,
  mapping: Mapping,
  record: AnyRecord,
  colors: RowColors,
): Promise<RelatedList[]> {
  const { urls, t } = context;
  const relations = [...mapping.relations.values()]
    .filter((relation) => (relation.listed ?? relation.kind === 'manyToMany') && accessTo(mapping).canFollow(relation))
    .sort((a, b) => Number(!a.through) - Number(!b.through));

  const lists: RelatedList[] = [];
  for (const relation of relations) {
    const { target, label } = relation;
    const anchor = `related-${lists.length + 1}`;
    const { pairs } = fixedValues(relation, record);
    const filters = listFilters(relation, record)?.map(([name, text]): [string, string] => [
      filterParameter(name, 'eq'),
      text,
    ]);
    const list: RelatedList = {
      anchor,
      label,
      addUrl:
        pairs.length > 0 && accessTo(target).can('add') ? urls.add(target.name, new URLSearchParams(pairs)) : null,
      listUrl: filters && target.exposure !== 'hidden' ? urls.browse(target.name, new URLSearchParams(filters)) : null,
    };
    if (lists.length >= MAX_LISTS && !context.query.has(cursorParameter(relation))) {
      lists.push({ ...list, showUrl: `?${encodeURIComponent(cursorParameter(relation))}=#${anchor}` });
      continue;
    }
    try {
      lists.push({ ...list, ...(await contents(context, relation, record, anchor, colors)) });
    } catch (error) {
      if (!(error instanceof TimeLimitError || error instanceof PrivilegeError)) throw error;
      const { detail, advice } = describeError(error);
      lists.push({ ...list, problem: `${t(detail)} ${t(advice ?? '')}` });
    }
  }
  return lists;
}
