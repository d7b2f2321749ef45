import { hash } from 'node:crypto';
import type { Stored } from '../../db/values.js';
import { decodeText, encodeText } from '../../model/keys.js';

/** What a control holds: its text, and whether its NULL box is ticked. */
export interface Content {
  text: string;
  isNull: boolean;
}

/**
 * What a form remembers of a field. `shown` tells whether the user changed it, and `stored` whether someone else did.
 * Fingerprints keep the form small, and need no version column and nothing on the server.
 */
export interface Seen {
  stored: string;
  shown: string;
}

function digest(data: string | Buffer): string {
  return hash('sha1', data, 'base64url').slice(0, 12);
}

/** Text as it comes back from a browser, but with plain line ends. */
export function normalize(text: string): string {
  return text.replace(/\r\n?/g, '\n').replaceAll('\0', '\uFFFD');
}

export function ofContent({ text, isNull }: Content): string {
  return digest(`${isNull ? 'n' : 't'}${normalize(text)}`);
}

export function ofStored(stored: Stored): string {
  return digest(Buffer.isBuffer(stored) ? stored : `${typeof stored}\0${stored}`);
}

export function encodeSeen(seen: Iterable<[string, Seen]>): string {
  return [...seen].map(([name, { stored, shown }]) => `${encodeText(name)}.${stored}.${shown}`).join(',');
}

export function decodeSeen(text: string): Map<string, Seen> {
  const seen = new Map<string, Seen>();
  for (const entry of text.split(',')) {
    const [name = '', stored, shown] = entry.split('.');
    if (stored && shown) seen.set(decodeText(name) ?? name, { stored, shown });
  }
  return seen;
}
