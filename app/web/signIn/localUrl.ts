import type { Urls } from '../Urls.js';

const BASE = 'http://site.invalid';

/** `given` if a browser would take it for a page of this site, and otherwise null. */
export function localUrl(given: string | null, urls: Urls): string | null {
  if (!given?.startsWith('/') || !URL.canParse(given, BASE)) return null;
  const { origin, pathname, search } = new URL(given, BASE);
  const inside = origin === BASE && !pathname.startsWith('//') && `${pathname}/`.startsWith(`${urls.prefix}/`);
  return inside ? pathname + search : null;
}
