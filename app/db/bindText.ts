import { type RawBuilder, sql } from 'kysely';
import type { Engine } from './Engine.js';

export type BoundValues = readonly unknown[] | Readonly<Record<string, unknown>>;

// Strings, quoted names, comments and casts come first, so that a placeholder is only found outside them.
const TOKEN =
  /\b[eE]'(?:[^'\\]|\\[\s\S]|'')*'|'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*[\s\S]*?\*\/|(\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?\1|::|(\?|\$\d+|(?<![\w\]]):[A-Za-z_]\w*)/g;
const LIST_START = /\b(not\s+)?in\s*\(\s*$/i;
const LIST_END = /^\s*\)/;

function markerOf(text: string, values: BoundValues): '?' | '$' | ':' {
  if (!Array.isArray(values)) return ':';
  return [...text.matchAll(TOKEN)].some((match) => match[2]?.startsWith('$')) ? '$' : '?';
}

/** The name or the index of the value that a placeholder stands for, when `count` others came before it. */
function keyOf(placeholder: string, count: number): string {
  if (placeholder === '?') return String(count);
  return placeholder.startsWith('$') ? String(Number(placeholder.slice(1)) - 1) : placeholder.slice(1);
}

/** Turns SQL text with `?`, `$1` or `:name` placeholders into a query. An array expands to a list of its items. */
export function bindText(text: string, values: BoundValues, engine: Engine): RawBuilder<unknown> {
  const given = new Map<string, unknown>(Object.entries(values));
  const marker = markerOf(text, values);
  const used = new Set<string>();
  const parts: RawBuilder<unknown>[] = [];
  let done = 0;

  for (const { 2: placeholder, index } of text.matchAll(TOKEN)) {
    if (!placeholder?.startsWith(marker)) continue;
    const key = keyOf(placeholder, used.size);
    if (!given.has(key)) {
      throw new TypeError(`No value was given for ${marker === '?' ? `placeholder ${used.size + 1}` : placeholder}.`);
    }
    used.add(key);
    const value = given.get(key);
    const before = text.slice(done, index);
    done = index + placeholder.length;

    if (!Array.isArray(value)) parts.push(sql.raw(before), sql.val(value));
    else if (value.length > 0) parts.push(sql.raw(before), sql.join(value));
    else {
      const start = LIST_START.exec(before);
      const end = LIST_END.exec(text.slice(done));
      if (!start || !end) throw new TypeError(`The empty array for ${placeholder} must stand alone in IN (...).`);
      parts.push(sql.raw(before.slice(0, start.index) + engine.emptyList(start[1] !== undefined)));
      done += end[0].length;
    }
  }
  if (marker !== ':' && used.size < given.size) {
    throw new TypeError(`${given.size} values were given, but the statement uses ${used.size}.`);
  }
  return sql.join([...parts, sql.raw(text.slice(done))], sql.raw(''));
}
