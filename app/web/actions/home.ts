import { DatabaseError, UnavailableError } from '../../db/errors.js';
import { accessTo } from '../../model/Access.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { countRoughly, type RoughCount } from '../../model/read/counts.js';
import type { ActionContext } from '../ActionContext.js';
import { totalText } from '../list/total.js';
import { groupTables } from '../Sidebar.js';

/** With more tables than this, even quick counts would add up to a wait. */
const MAX_COUNTED = 60;

/** A table that cannot be read says why on its own page, and does not take this one with it. */
async function rowsIn(mapping: Mapping): Promise<RoughCount | null> {
  if (mapping.problem || mapping.table.kind !== 'table') return null;
  try {
    return await countRoughly(mapping, {});
  } catch (error) {
    if (error instanceof DatabaseError && !(error instanceof UnavailableError)) return null;
    throw error;
  }
}

export default async function home(context: ActionContext): Promise<string> {
  const { urls, t } = context;
  const mappings = context.visibleMappings();
  const totals = new Map<Mapping, RoughCount | null>();
  if (mappings.length <= MAX_COUNTED) for (const mapping of mappings) totals.set(mapping, await rowsIn(mapping));

  const groups = groupTables(mappings, t).map((group) => ({
    label: group.label,
    tables: group.mappings.map((mapping) => {
      const access = accessTo(mapping);
      const total = totals.get(mapping);
      return {
        label: mapping.pluralLabel,
        url: urls.browse(mapping.name),
        addUrl: !mapping.problem && access.can('add') ? urls.add(mapping.name) : null,
        icon: mapping.problem ? 'warning' : mapping.table.kind === 'view' ? 'view' : 'table',
        note: mapping.problem
          ? t('Cannot be read')
          : total
            ? totalText(total, t)
            : t('{count} column|{count} columns', { count: mapping.table.columns.length }),
      };
    }),
  }));
  return context.render('pages/home', { title: t('Home'), groups });
}
