import { posix } from 'node:path';
import { msg } from '../../messages/Message.js';
import { FileError } from '../limits.js';
import type { Archive } from './Archive.js';
import { unescapeText } from './escapeText.js';
import { type CellStyle, styleOf } from './numberFormat.js';
import type { DateSystem } from './serialDate.js';

export interface Sheet {
  name: string;
  part: string;
  hidden: boolean;
}

export interface Workbook {
  sheets: Sheet[];
  dateSystem: DateSystem;
  strings: string[];
  styles: CellStyle[];
}

interface Link {
  id: string;
  type: string;
  part: string;
}

async function readLinks(archive: Archive, from: string): Promise<Link[]> {
  const { dir, base } = posix.parse(from);
  const path = posix.join(dir, '_rels', `${base}.rels`);
  const links: Link[] = [];
  if (!archive.has(path)) return links;
  await archive.read(path, {
    open(name, { Id = '', Type = '', Target = '' }) {
      const part = posix.resolve('/', dir, Target).slice(1);
      if (name === 'Relationship') links.push({ id: Id, type: posix.basename(Type), part });
    },
  });
  return links;
}

async function readStrings(archive: Archive, part: string): Promise<string[]> {
  const strings: string[] = [];
  let text = '';
  let inText = false;
  let phonetic = false;
  await archive.read(part, {
    open(name) {
      inText = name === 't' && !phonetic;
      phonetic ||= name === 'rPh';
    },
    text(piece) {
      if (inText) text += piece;
    },
    close(name) {
      inText = false;
      phonetic &&= name !== 'rPh';
      if (name !== 'si') return;
      strings.push(unescapeText(text));
      text = '';
    },
  });
  return strings;
}

async function readStyles(archive: Archive, part: string): Promise<CellStyle[]> {
  const codes = new Map<string, string | undefined>();
  const styles: CellStyle[] = [];
  let inCellFormats = false;
  await archive.read(part, {
    open(name, { numFmtId = '0', formatCode }) {
      inCellFormats ||= name === 'cellXfs';
      if (name === 'numFmt') codes.set(numFmtId, formatCode);
      if (name === 'xf' && inCellFormats) styles.push(styleOf(Number(numFmtId), codes.get(numFmtId)));
    },
    close(name) {
      inCellFormats &&= name !== 'cellXfs';
    },
  });
  return styles;
}

/** All that is needed to make sense of a sheet's cells. */
export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = (await readLinks(archive, '')).find((link) => link.type === 'officeDocument')?.part ?? '';
  if (!/workbook.*\.xml$/i.test(main)) {
    throw new FileError(msg('This is a zip file, but not an XLSX workbook. Save it as .xlsx or as CSV.'));
  }
  const links = await readLinks(archive, main);
  const book: Workbook = { sheets: [], dateSystem: 1900, strings: [], styles: [] };
  await archive.read(main, {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) book.dateSystem = 1904;
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const link = links.find((one) => one.id === id && one.type === 'worksheet');
      const hidden = /hidden/i.test(attributes.state ?? '');
      if (link) book.sheets.push({ name: unescapeText(attributes.name ?? ''), part: link.part, hidden });
    },
  });
  for (const { type, part } of links.filter((link) => archive.has(link.part))) {
    if (type === 'sharedStrings') book.strings = await readStrings(archive, part);
    if (type === 'styles') book.styles = await readStyles(archive, part);
  }
  return book;
}
