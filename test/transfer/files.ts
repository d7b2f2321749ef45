import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll } from 'vitest';
import yazl from 'yazl';
import { cellText } from '../../app/transfer/Cell.js';
import { openSource } from '../../app/transfer/openSource.js';
import { workbookParts } from '../../app/transfer/xlsx/workbookParts.js';

const folder = mkdtempSync(join(tmpdir(), 'bread-transfer-'));
let count = 0;
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export function saved(content, name = 'rows.csv') {
  const path = join(folder, `${++count}-${name}`);
  writeFileSync(path, content);
  return path;
}

export async function collect(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(Buffer.from(chunk));
  return Buffer.concat(all);
}

/** Reads a file whose known columns are a, b and c. */
export async function read(content, { name, answers = {}, ...options } = {}) {
  const source = await openSource(saved(content, name), {
    isKnown: (heading) => /^[abc]$/.test(heading),
    answers: new Map(Object.entries(answers)),
    ...options,
  });
  const rows = [];
  for await (const batch of source.rows()) rows.push(...batch);
  const texts = rows.map((row) => row.cells.map((cell) => cell && cellText(cell)));
  return { ...source, rows, texts, notes: source.notes.map(String) };
}

export function zipped(parts) {
  const zip = new yazl.ZipFile();
  for (const [path, text] of Object.entries(parts)) zip.addBuffer(Buffer.from(text), path);
  zip.end();
  return buffer(zip.outputStream);
}

export const inline = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;

/** A workbook laid out as Excel does it. `sheets` has the XML of each row's cells; style n has `formats[n - 1]`. */
export function workbook(sheets, { formats = [], strings = [], date1904 = 0 } = {}) {
  const names = Object.keys(sheets);
  const link = (id, type, target) => `<Relationship Id="${id}" Type="urn:x/${type}" Target="${target}"/>`;
  return zipped({
    ...workbookParts('unused'),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${date1904}"/><sheets>${names
      .map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`)
      .join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names
      .map((_, at) => link(`s${at}`, 'worksheet', `/xl/s${at}.xml`))
      .join('')}${link('t', 'sharedStrings', 'strings.xml')}${link('u', 'styles', 'styles.xml')}</Relationships>`,
    'xl/strings.xml': `<sst>${strings.map((text) => `<si>${text}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${formats
      .map((code, at) => `<numFmt numFmtId="${200 + at}" formatCode="${code}"/>`)
      .join(
        '',
      )}</numFmts><cellXfs><xf/>${formats.map((_, at) => `<xf numFmtId="${200 + at}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/s${at}.xml`,
        `<worksheet><sheetData>${sheets[name].map((cells) => `<row>${cells}</row>`).join('')}</sheetData></worksheet>`,
      ]),
    ),
  });
}
