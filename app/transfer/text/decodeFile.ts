import { createReadStream } from 'node:fs';
import { msg } from '../../messages/Message.js';
import { FileError } from '../limits.js';

export interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

export const UTF8 = 'utf-8';

/** Small enough that a batch of rows holds up the event loop for only a moment. */
const CHUNK_BYTES = 64 * 1024;

export function readChunks(path: string): AsyncIterable<Buffer> {
  return createReadStream(path, { highWaterMark: CHUNK_BYTES });
}

/** The decoder drops a byte-order mark. */
export async function createDecoder(encoding: string): Promise<Decoder> {
  if (encoding === UTF8) {
    const decoder = new TextDecoder(UTF8);
    return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
  }
  const { default: iconv } = await import('iconv-lite');
  if (iconv.encodingExists(encoding) && !/^(base64|hex)$/.test(encoding)) return iconv.getDecoder(encoding);
  throw new FileError(msg('“{encoding}” is not a known encoding. Give one such as windows-1252.', { encoding }));
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** The file's text, in pieces that never part a CR from its LF. `onRead` is told how many bytes have been read. */
export async function* decodeFile(
  path: string,
  encoding: string,
  onRead?: (bytes: number) => void,
): AsyncGenerator<string> {
  const decoder = await createDecoder(encoding);
  let held = '';
  let bytes = 0;
  for await (const chunk of readChunks(path)) {
    const text = held + decoder.write(chunk);
    held = text.endsWith('\r') ? '\r' : '';
    bytes += chunk.length;
    onRead?.(bytes);
    yield held ? text.slice(0, -1) : text;
  }
  yield held + (decoder.end() ?? '');
}
