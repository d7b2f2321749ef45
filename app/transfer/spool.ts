import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Chunks } from './Cell.js';
import { LIMITS, MEGABYTE } from './limits.js';

const HELD_IN_MEMORY = 4 * MEGABYTE;

/** Where a chunk lies in an overflow file. */
interface Place {
  file: FileHandle;
  position: number;
  length: number;
}

/** A temporary file, made when first needed. It has no name, so nobody can open it and no crash leaves it behind. */
class Overflow {
  /** The bytes in all of this process's files. */
  static #total = 0;
  #file: FileHandle | undefined;
  #size = 0;
  #failed = false;

  /** Null where there is no room: past the limit, on a full disk, or with no temporary folder. */
  async write(chunk: string | Buffer): Promise<Place | null> {
    const length = Buffer.byteLength(chunk);
    if (this.#failed || Overflow.#total + length > LIMITS.spooledBytes) return null;
    const position = this.#size;
    this.#size += length;
    Overflow.#total += length;
    try {
      const file = this.#file ?? (await this.#open());
      await file.appendFile(chunk);
      return { file, position, length };
    } catch {
      this.#failed = true;
      return null;
    }
  }

  async close(): Promise<void> {
    Overflow.#total -= this.#size;
    await this.#file?.close();
  }

  async #open(): Promise<FileHandle> {
    const path = join(tmpdir(), `bread-admin-export-${randomUUID()}`);
    this.#file = await open(path, 'ax+', 0o600);
    await unlink(path);
    return this.#file;
  }
}

async function readBack({ file, position, length }: Place): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
  if (bytesRead < length) throw new Error('The temporary file of a download is cut short.');
  return buffer;
}

/**
 * The same chunks, taken from `source` as fast as it gives them, so that a slow reader does not keep a snapshot open:
 * that would hold a connection on PostgreSQL, and hold up every write on SQLite. With no room for what the reader has
 * yet to take, the source waits for it after all.
 */
export async function* spool(source: Chunks): Chunks {
  const overflow = new Overflow();
  const queue: (string | Buffer | Place)[] = [];
  let held = 0;
  let ended = false;
  // Each side waits only for the other, so never both at once.
  let wake = (): void => {};
  const otherSide = (): Promise<void> => new Promise((resolve) => (wake = resolve));

  async function fill(): Promise<void> {
    for await (const chunk of source) {
      const place = held > HELD_IN_MEMORY ? await overflow.write(chunk) : null;
      while (!place && held > HELD_IN_MEMORY && !ended) await otherSide();
      if (ended) return;
      if (!place) held += chunk.length;
      queue.push(place ?? chunk);
      wake();
    }
  }

  const filling = fill();
  const end = (): void => {
    ended = true;
    wake();
  };
  const stopped = filling.then(end, end);
  try {
    while (!ended || queue.length > 0) {
      const next = queue.shift();
      if (next === undefined) await otherSide();
      else if (typeof next !== 'string' && 'position' in next) yield await readBack(next);
      else {
        held -= next.length;
        wake();
        yield next;
      }
    }
    await filling;
  } finally {
    end();
    await stopped;
    await overflow.close();
  }
}
