import { msg } from '../../messages/Message.js';
import { checkRowLength, FileError } from '../limits.js';
import { countLineEnds } from '../text/decodeFile.js';
import { valueEnd } from './valueEnd.js';

export interface JsonRow {
  line: number;
  /** One object, as it was written. */
  text: string;
}

/**
 * Cuts an array of objects, or one object after another, into the text of each. Streaming parsers give values, which
 * have lost the line they were on, the digits of large numbers and the spelling of nested documents.
 */
export class JsonSplitter {
  #text = '';
  #line = 1;
  #retryAt = 0;
  #state: 'start' | 'array' | 'lines' | 'closed' = 'start';
  #skip: number;
  readonly #wrapped: boolean;

  /** `arrayAt` is where the rows' array starts, if it is inside an outer object, the rest of which is passed over. */
  constructor(arrayAt = 0) {
    this.#skip = arrayAt;
    this.#wrapped = arrayAt > 0;
  }

  write(chunk: string): JsonRow[] {
    this.#text += chunk;
    if (this.#text.length < Math.max(this.#retryAt, this.#skip)) return [];
    const rows = this.#rows();
    checkRowLength(this.#text.length, this.#line);
    this.#retryAt = this.#text.length * 2;
    return rows;
  }

  end(): JsonRow[] {
    const rows = this.#rows();
    if (this.#text === '' && this.#state !== 'array') return rows;
    throw new FileError(
      msg('The JSON is cut short: a bracket or a quote is still open at line {line}.', { line: this.#line }),
    );
  }

  #rows(): JsonRow[] {
    const text = this.#text;
    const rows: JsonRow[] = [];
    let at = this.#skip;
    this.#line += countLineEnds(text.slice(0, at));
    this.#skip = 0;
    while (at < text.length) {
      if (text[at] !== '{' || this.#state === 'closed') {
        this.#between(text, at++);
        continue;
      }
      const end = valueEnd(text, at);
      if (end < 0) break;
      const row = { line: this.#line, text: text.slice(at, end) };
      rows.push(row);
      this.#line += countLineEnds(row.text);
      if (this.#state === 'start') this.#state = 'lines';
      at = end;
    }
    this.#text = text.slice(at);
    return rows;
  }

  #between(text: string, at: number): void {
    const character = text[at] ?? '';
    if (character === '\n' || (character === '\r' && text[at + 1] !== '\n')) this.#line++;
    else if (character === '[' && this.#state === 'start') this.#state = 'array';
    else if (character === ']' && this.#state === 'array') this.#state = 'closed';
    else if (character !== ',' && character.trim() && !(this.#wrapped && this.#state === 'closed')) {
      const found = text.slice(at, at + 20).split(/[\r\n]/)[0] ?? '';
      throw new FileError(
        msg(
          'Line {line} has “{found}” where a JSON object should start. Give an array of objects, or one object a line.',
          {
            line: this.#line,
            found,
          },
        ),
      );
    }
  }
}
