import type { Translate } from '../../messages/Message.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Criteria, Page } from '../../model/queryOptions.js';
import { countRoughly, type RoughCount } from '../../model/read/counts.js';

/** How many rows a list has, as far as that can be told at once. Its last page needs no query for it. */
export async function quickTotal(mapping: Mapping, criteria: Criteria, page: Page): Promise<RoughCount> {
  const { offset, records, next } = page;
  const seen = records.length > 0 ? (offset ?? 0) + records.length : 0;
  if (offset !== null && !next && (records.length > 0 || offset === 0)) return { count: seen, kind: 'exact' };
  const total = await countRoughly(mapping, criteria);
  return total && (total.kind === 'exact' || total.count >= seen) ? total : { count: seen, kind: 'atLeast' };
}

export function totalText({ count, kind }: RoughCount, t: Translate): string {
  if (kind === 'exact') return t('{count} row|{count} rows', { count });
  return kind === 'estimate' ? t('about {count} rows', { count }) : t('{count}+ rows', { count });
}

/** "51–100 of 230 rows", or just the total where the page holds all or its place is not known. */
export function rangeText({ offset, records, next, previous }: Page, total: RoughCount, t: Translate): string {
  const known = offset ?? (!next && total.kind === 'exact' ? total.count - records.length : null);
  if (known === null || records.length === 0 || (!next && !previous)) return totalText(total, t);
  return t('{first}–{last} of {total}', { first: known + 1, last: known + records.length, total: totalText(total, t) });
}
