import type { Batches, Chunks, Value } from '../Cell.js';

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

function encode(value: Value): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (value.kind === 'number' && NUMBER.test(value.text)) return value.text;
  // A document that is a bare null or string stays in quotes, where it cannot be taken for NULL or for text.
  if (value.kind === 'json' && /^\s*[[{]/.test(value.text)) return value.text.replace(/[\r\n]/g, ' ');
  return JSON.stringify(value.text);
}

/** Written by hand, because `JSON.stringify` cannot give a 64-bit integer or a decimal all its digits. */
function objectWriter(names: readonly string[]): (row: Value[]) => string {
  const keys = names.map((name, at) => `${at ? ',' : ''}${JSON.stringify(name)}:`);
  return (row) => `{${keys.reduce((text, key, at) => text + key + encode(row[at] ?? null), '')}}`;
}

export async function* writeJsonLines(names: readonly string[], rows: Batches<Value[]>): Chunks {
  const object = objectWriter(names);
  for await (const batch of rows) yield batch.map((row) => `${object(row)}\n`).join('');
}

export async function* writeJson(names: readonly string[], rows: Batches<Value[]>): Chunks {
  const object = objectWriter(names);
  let started = false;
  for await (const batch of rows) {
    if (batch.length === 0) continue;
    yield `${started ? ',' : '['}\n${batch.map(object).join(',\n')}`;
    started = true;
  }
  yield started ? '\n]\n' : '[]\n';
}
