import { SaxesParser } from 'saxes';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { BreadError } from '../../messages/BreadError.js';
import { msg } from '../../messages/Message.js';
import { FileError, LIMITS, MEGABYTE } from '../limits.js';

const MAX_ENTRIES = 10_000;

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their prefix, which differs between the programs that write workbooks. */
export interface XmlListener {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

export function damaged(cause: unknown): BreadError {
  if (cause instanceof BreadError) return cause;
  const detail = (cause instanceof Error ? cause.message : String(cause)).replace(/\.$/, '');
  return new FileError(msg('The file is not a workbook, or is damaged: {detail}.', { detail }), { cause });
}

function checkSize(bytes: number, limit: number): void {
  if (bytes <= limit) return;
  const values = { size: Math.ceil(bytes / MEGABYTE), limit: limit / MEGABYTE };
  throw new FileError(msg('The workbook unpacks to {size} MB, over the limit of {limit} MB. Save it as CSV.', values));
}

/** A zip file of XML parts. Sizes are checked from its directory, and yauzl stops a part that outgrows its entry. */
export class Archive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(path: string): Promise<Archive> {
    let zip: ZipFile | undefined;
    try {
      zip = await yauzl.openPromise(path, { autoClose: false, lazyEntries: true });
      if (zip.entryCount > MAX_ENTRIES) throw new Error(`it has more than ${MAX_ENTRIES} parts`);
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      checkSize(
        [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0),
        LIMITS.unpackedBytes,
      );
      return new Archive(zip, entries);
    } catch (error) {
      zip?.close();
      throw damaged(error);
    }
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  /** Feeds a part to `listener`, and after each piece gives the share of it that has been read. */
  async *stream(part: string, listener: XmlListener, limit = LIMITS.unpackedBytes): AsyncGenerator<number> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw damaged(`it has no ${part}`);
    checkSize(entry.uncompressedSize, limit);
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    const parser = new SaxesParser({ position: false, xmlns: false });
    const decoder = new TextDecoder();
    let bytes = 0;
    let lastTagAt = 0;
    let depth = 0;
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > 100) throw new Error('its XML is nested too deep');
      lastTagAt = bytes;
      listener.open(local(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      listener.close?.(local(name));
    });
    parser.on('text', (text) => listener.text?.(text));
    parser.on('cdata', (text) => listener.text?.(text));
    try {
      for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
        bytes += chunk.length;
        if (bytes - lastTagAt > LIMITS.rowCharacters) throw new Error('one of its values is too long');
        parser.write(decoder.decode(chunk, { stream: true }));
        yield bytes / entry.uncompressedSize;
      }
      parser.close();
    } catch (error) {
      throw damaged(error);
    }
  }

  /** Reads the whole of a part whose contents are kept in memory. */
  async read(part: string, listener: XmlListener): Promise<void> {
    for await (const _ of this.stream(part, listener, LIMITS.sharedBytes));
  }

  close(): void {
    this.zip.close();
  }
}
