import type { Cookies } from './Cookies.js';

const COOKIE = 'bread_flash';
const TONES = ['success', 'info', 'warning', 'danger'] as const;
/** Keeps the cookie under the 4 kB that browsers store, in any script. */
const MAX_LENGTH = 240;

/** A message for the next page. It travels in a cookie, so that any process can serve that page. */
export interface Flash {
  text: string;
  tone: (typeof TONES)[number];
  /** The change that an Undo button beside the message reverts. */
  undo: string | null;
}

export function putFlash(cookies: Cookies, { text, tone, undo }: Flash): void {
  const clipped = text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
  cookies.set(COOKIE, new URLSearchParams({ text: clipped, tone, undo: undo ?? '' }).toString(), 60);
}

export function takeFlash(cookies: Cookies): Flash | null {
  const stored = cookies.get(COOKIE);
  if (!stored) return null;
  cookies.clear(COOKIE);
  const fields = new URLSearchParams(stored);
  const text = fields.get('text');
  const tone = TONES.find((known) => known === fields.get('tone')) ?? 'info';
  return text ? { text, tone, undo: /^[\w-]+$/.exec(fields.get('undo') ?? '')?.[0] ?? null } : null;
}
