import { isUtf8 } from 'node:buffer';
import { type Message, msg, verbatim } from '../../messages/Message.js';
import { FileError } from '../limits.js';
import { OpenQuestion } from '../Question.js';
import { countLineEnds, createDecoder, decodeFile, readChunks, UTF8 } from './decodeFile.js';

const WESTERN = 'windows-1252';
const OFFERED = [WESTERN, 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1255'].concat(
  'windows-1256',
  'macintosh',
  'cp850',
  'gbk',
  'big5',
  'shift_jis',
  'euc-kr',
);
export const ENCODINGS = [UTF8, ...OFFERED];
const MARKS = { efbbbf: UTF8, fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };

// These patterns are for bytes, read as Latin-1.
const HIGH_WORD = /[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}/g;
/** What Western text lacks: runs of accented letters, unassigned bytes, and symbols within a word. */
const NOT_WESTERN =
  /[\xc0-\xff]{4}|^[\xc0-\xff]{2,}$|[\x81\x83\x8d\x8f\x90\x9d]|[\xa1-\xbf][\x80-\xff]{2}|[\xc0-\xff]{2}[\xa1-\xad\xaf-\xba]|[A-Za-z\xc0-\xff][\x86-\x89\xa1-\xa9\xb3\xb9\xbc-\xbf][a-z\xc0-\xff]/;

export interface Encoding {
  name: string;
  /** Set where the encoding was inferred, so that the user can check it. */
  note?: Message;
}

interface Word {
  bytes: Buffer;
  line: number;
}

function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // Headings are mostly ASCII, which in UTF-16 has a zero in every other byte.
  if (/^([^\0]\0){2}/.test(head.toString('latin1', 0, 4))) return 'utf-16le';
  return /^(\0[^\0]){2}/.test(head.toString('latin1', 0, 4)) ? 'utf-16be' : undefined;
}

async function isUtf8File(path: string): Promise<boolean> {
  const decoder = new TextDecoder(UTF8, { fatal: true });
  try {
    for await (const chunk of readChunks(path)) decoder.decode(chunk, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

async function checkDecodes(path: string, encoding: string): Promise<void> {
  if (encoding === UTF8 && (await isUtf8File(path))) return;
  let line = 1;
  for await (const text of decodeFile(path, encoding)) {
    const at = text.indexOf('\ufffd');
    line += countLineEnds(at < 0 ? text : text.slice(0, at));
    if (at < 0) continue;
    const near =
      (text
        .slice(Math.max(0, at - 15), at)
        .split(/[\r\n]/)
        .at(-1) ?? '') + text[at];
    throw new FileError(
      msg('Line {line} is not valid in the encoding {encoding}, at “{near}”. Retype it, or save the file as UTF-8.', {
        line,
        encoding,
        near,
      }),
    );
  }
}

/** Looks at every word that is not ASCII, and keeps the first that tells most. */
async function surveyWords(path: string): Promise<{ example: Word | undefined; mixed: boolean; western: boolean }> {
  const counts = { all: 0, utf8: 0, foreign: 0 };
  let first: Word | undefined;
  let foreign: Word | undefined;
  let line = 1;
  for await (const text of decodeFile(path, 'latin1')) {
    for (const { 0: word, index } of text.matchAll(HIGH_WORD)) {
      const bytes = Buffer.from(word, 'latin1');
      const found = (): Word => ({ bytes, line: line + countLineEnds(text.slice(0, index)) });
      counts.all++;
      first ??= found();
      if (isUtf8(bytes)) counts.utf8++;
      else if (NOT_WESTERN.test(word)) {
        counts.foreign++;
        foreign ??= found();
      }
    }
    line += countLineEnds(text);
  }
  return {
    example: foreign ?? first,
    // Two bytes of an Asian code page can be valid UTF-8 by chance; in Western text they all but never are.
    mixed: counts.utf8 > counts.foreign,
    western: counts.foreign <= counts.all / 50,
  };
}

async function decodeWord({ bytes }: Word, encoding: string): Promise<string> {
  return (await createDecoder(encoding)).write(bytes);
}

/** Decides from the whole file. Of the legacy code pages only Windows-1252 is inferred, and never without a note. */
export async function detectEncoding(path: string, head: Buffer, given: string | undefined): Promise<Encoding> {
  const stated = markedEncoding(head) ?? given?.toLowerCase().replace(/^utf8$/, UTF8);
  if (stated) {
    if (!/^utf-?(16|32)/.test(stated)) await checkDecodes(path, stated);
    return { name: stated };
  }
  if (await isUtf8File(path)) return { name: UTF8 };
  const { example, mixed, western } = await surveyWords(path);
  if (mixed || !example) return detectEncoding(path, head, UTF8);
  if (western) {
    await checkDecodes(path, WESTERN);
    const values = { line: example.line, word: await decodeWord(example, WESTERN) };
    const note = msg(
      'The file is not UTF-8 and was read as Windows-1252, so line {line} has “{word}”. If that is wrong, choose another encoding.',
      values,
    );
    return { name: WESTERN, note };
  }
  const readings = await Promise.all(OFFERED.map(async (value) => ({ value, word: await decodeWord(example, value) })));
  throw new OpenQuestion({
    topic: 'encoding',
    text: msg('The file is not UTF-8. In which encoding does this word from line {line} look right?', {
      line: example.line,
    }),
    choices: readings
      .filter(({ word }) => !word.includes('\ufffd'))
      .map(({ value, word }) => ({ value, label: verbatim(`${word} (${value})`) })),
  });
}
