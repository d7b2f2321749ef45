import type { Mapping } from '../../model/mapping/Mapping.js';
import type { Page } from '../../model/queryOptions.js';
import type { RoughCount } from '../../model/read/counts.js';
import type { ActionContext } from '../ActionContext.js';
import type { ListAddress } from './ListAddress.js';
import type { ListQuery } from './parseListQuery.js';
import { quickTotal, rangeText, totalText } from './total.js';
import { withinTime } from './withinTime.js';

const SIZES = [25, 50, 100, 250, 1000];

export interface PageLinks {
  first: string | null;
  previous: string | null;
  next: string | null;
  last: string | null;
}

export interface Pager {
  text: string;
  total: string;
  /** Counts exactly, where `text` does not. */
  countUrl: string | null;
  countStopped: boolean;
  /** Null where one page holds all. */
  links: PageLinks | null;
  page: number | null;
  pages: number | null;
  /** The hidden fields of the form that jumps to a page. */
  keep: [string, string][];
  size: number;
  sizes: { size: number; url: string }[];
}

export async function pager(
  { query, t }: ActionContext,
  mapping: Mapping,
  list: ListQuery,
  page: Page,
  address: ListAddress,
): Promise<Pager> {
  const asked = query.has('_bread_count');
  const exact = asked ? await withinTime(() => mapping.manager.count(list.criteria)) : null;
  const total: RoughCount =
    exact === null ? await quickTotal(mapping, list.criteria, page) : { count: exact, kind: 'exact' };
  const at = (cursor: string | null): string | null => cursor && address.with('cursor', cursor);
  const atStart = page.records.length > 0 ? !page.previous : !list.cursor && (list.page ?? 1) === 1;
  const sized = address.upTo('size');
  return {
    text: rangeText(page, total, t),
    total: totalText(total, t),
    countUrl: total.kind === 'exact' || asked ? null : address.here('_bread_count', 'exact'),
    countStopped: asked && exact === null,
    links:
      atStart && !page.next
        ? null
        : {
            first: atStart ? null : address.without('cursor'),
            previous: at(page.previous),
            next: at(page.next),
            last: page.next && at(page.last),
          },
    page: page.offset === null ? null : Math.ceil(page.offset / list.size) + 1,
    pages: total.kind === 'exact' ? Math.ceil(total.count / list.size) : null,
    keep: address.pairs(),
    size: list.size,
    sizes: total.count > (SIZES[0] ?? 0) ? SIZES.map((size) => ({ size, url: sized + size })) : [],
  };
}
