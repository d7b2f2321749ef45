import type { AnyRecord } from '../../model/queryOptions.js';
import type { Consequence } from '../../model/write/previewDelete.js';
import type { ActionContext } from '../ActionContext.js';
import { recordTitles } from './recordTitles.js';

interface Group {
  label: string;
  via: string;
  /** Empty where the user may see none of the rows. */
  count: string;
  examples: { label: string; url: string | null }[];
  hasOthers: boolean;
}

/** What a delete would do, as `partials/consequences` shows it. */
export interface ConsequencesView {
  blockers: Group[];
  deleted: Group[];
  changed: Group[];
  forbidden: boolean;
  possible: boolean;
}

export async function consequencesView(
  { urls, t }: ActionContext,
  consequences: readonly Consequence[],
): Promise<ConsequencesView> {
  const titles = new Map<AnyRecord[], string[]>();
  for (const { mapping, examples } of consequences) titles.set(examples, await recordTitles(mapping, examples));
  const toGroup = ({ mapping, via, count, more, examples }: Consequence): Group => ({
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
    consequences.filter(({ action }) => actions.includes(action)).map(toGroup);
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
