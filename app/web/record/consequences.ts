import { accessTo } from '../../model/Access.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { isParent } from '../../model/mapping/Relation.js';
import type { AnyRecord } from '../../model/queryOptions.js';
import type { Consequence } from '../../model/write/previewDelete.js';
import type { ActionContext } from '../ActionContext.js';
import { filterText } from '../list/keyText.js';
import { filterParameter } from '../list/parseFilter.js';
import { recordTitles } from './recordTitles.js';

interface Group {
  label: string;
  via: string;
  /** Empty where the user may see none of the rows. */
  count: string;
  examples: { label: string; url: string | null }[];
  hasOthers: boolean;
  /** All of them in their table's list, where they can be changed or deleted together. */
  listUrl: string | null;
}

/** What a delete would do, as `partials/consequences` shows it. */
export interface ConsequencesView {
  blockers: Group[];
  deleted: Group[];
  changed: Group[];
  forbidden: boolean;
  possible: boolean;
}

interface Subject {
  mapping: Mapping;
  record: AnyRecord;
}

/** The filters that give the rows of a consequence, if one foreign key to the subject itself accounts for them all. */
function filtersFor({ mapping, via }: Consequence, subject: Subject): URLSearchParams | null {
  const relation = [...mapping.relations.values()].find(
    ({ target, native, variants }) =>
      target === subject.mapping && !variants && native.map(({ label }) => label).join() === via.join(),
  );
  const access = accessTo(mapping);
  if (
    !relation ||
    !isParent(relation) ||
    mapping.exposure === 'hidden' ||
    !access.can('read') ||
    !access.canFollow(relation)
  )
    return null;
  const pairs = relation.native.map((field, at): [string, string] => [
    filterParameter(field.name, 'eq'),
    filterText(field, relation.foreign[at]?.storedIn(subject.record) ?? null),
  ]);
  return new URLSearchParams(pairs);
}

/** `subject` is the record that is deleted, if it is only one. */
export async function consequencesView(
  { urls, t }: ActionContext,
  consequences: readonly Consequence[],
  subject?: Subject,
): Promise<ConsequencesView> {
  const titles = new Map<AnyRecord[], string[]>();
  for (const { mapping, examples } of consequences) titles.set(examples, await recordTitles(mapping, examples));
  const goesAlone = !consequences.some(({ action, mapping }) => action === 'cascade' && mapping === subject?.mapping);
  const listUrl = (consequence: Consequence): string | null => {
    const filters = subject && goesAlone && consequence.count > 0 && filtersFor(consequence, subject);
    return filters ? urls.browse(consequence.mapping.name, filters) : null;
  };
  const toGroup = ({ mapping, via, count, more, examples }: Consequence): Omit<Group, 'listUrl'> => ({
    label: count > 0 ? mapping.pluralLabel : t('Records that you may not see'),
    via: count > 0 ? via.join(', ') : '',
    count: count === 0 ? '' : more ? t('at least {count}', { count }) : t('{count}', { count }),
    examples: examples.map((record, at) => {
      const id = mapping.idOf(record);
      return { label: titles.get(examples)?.[at] ?? '', url: id === null ? null : urls.record(mapping.name, id) };
    }),
    hasOthers: examples.length > 0 && (more || count > examples.length),
  });
  const groups = (...actions: Consequence['action'][]): Group[] =>
    consequences
      .filter(({ action }) => actions.includes(action))
      .map((one) => ({ ...toGroup(one), listUrl: listUrl(one) }));
  const blockers = groups('restrict');
  const forbidden = consequences.some((consequence) => consequence.forbidden);
  // Past the preview's bounds, a blocker may yet be among the rows that go, so the database has the last word.
  const certain = !consequences.some(({ action, more }) => action === 'cascade' && more);
  return {
    blockers,
    deleted: groups('cascade'),
    changed: groups('setNull', 'setDefault'),
    forbidden,
    possible: !forbidden && !(certain && blockers.length > 0),
  };
}
