import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { cellText, Literal, NULL_MARK } from '../../app/transfer/Cell.js';
import { CsvParser } from '../../app/transfer/csv/CsvParser.js';
import { FORMAT_NAMES, FORMATS } from '../../app/transfer/formats.js';
import { JsonSplitter } from '../../app/transfer/json/JsonSplitter.js';
import { collect, inline, read, workbook, zipped } from './files.js';

const CLEAN = 'a,b,c\n1,Zoë Müller,x\n2,é,y\n';
const ROWS = [
  ['1', 'Zoë Müller', 'x'],
  ['2', 'é', 'y'],
];

async function written(format, names, rows) {
  const write = await FORMATS[format].loadWriter();
  return collect(
    write(
      names,
      (async function* () {
        yield rows;
      })(),
      { title: 'T', bom: true },
    ),
  );
}

const awkward = fc.string({
  unit: fc.constantFrom(...'",;|\t\r\n \'=+-@\\N_x0D{}[]<&é日`\0', '\u0301', '\u00a0', '😀', '_x000D_', '\ufeff'),
  maxLength: 6,
});

describe('CSV', () => {
  test.each(
    Object.entries({
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16': iconv.encode(CLEAN, 'utf-16le', { addBOM: true }),
      'big-endian UTF-16 with no mark': iconv.encode(CLEAN, 'utf-16be'),
      'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
      semicolons: CLEAN.replaceAll(',', ';'),
      tabs: CLEAN.replaceAll(',', '\t'),
      'a sep= line': `sep=^\r\n${CLEAN.replaceAll(',', '^')}`,
      'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
      'mixed line ends and none at the end': CLEAN.replace('\n', '\r\n').trim(),
      'title rows': `Report, March, 2024, final\n\n${CLEAN}`,
      'empty rows': `${CLEAN.replace('x\n', 'x\n,,\n  \n')}\n\n`,
      'spaces around fields': CLEAN.replaceAll(',', ' , '),
      'quotes around every field': CLEAN.replace(/[^,\n]+/g, ' "$&"'),
      'decomposed accents': CLEAN.normalize('NFD'),
      'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    }),
  )('a file with %s gives the same rows', async (_, content) => {
    expect(await read(content)).toMatchObject({ headings: ['a', 'b', 'c'], texts: ROWS });
  });

  test('what was inferred or left out is noted', async () => {
    expect((await read(iconv.encode(`Title\n${CLEAN}`, 'windows-1252'))).notes).toEqual([
      expect.stringMatching(/Windows-1252, so line 3 has “Zoë”/),
      'The headings are on line 2. The row above them is left out.',
    ]);
  });

  test.each([
    ['windows-1251', 'Привет мир'],
    ['gbk', '北京大学'],
    ['shift_jis', '東京タワー'],
    ['euc-kr', '서울 특별시'],
    ['windows-1250', 'Wałęsa'],
  ])('a file in %s is asked about, not misread', async (encoding, word) => {
    const bytes = iconv.encode(`a\n${word}\n`, encoding);
    const { question } = await read(bytes).catch((error) => error);
    expect(question.choices.map((choice) => choice.value)).toContain(encoding);
    expect((await read(bytes, { answers: { encoding } })).texts).toEqual([[word]]);
  });

  test('a stray legacy byte far down a UTF-8 file is reported with its line', async () => {
    const bytes = Buffer.concat([Buffer.from(`a\n${'Zoë\n'.repeat(40_000)}caf`), Buffer.from([0xe9, 10])]);
    await expect(read(bytes)).rejects.toThrow(/Line 40,002 is not valid in the encoding utf-8, at “caf/);
  });

  test('rows know their line, past quoted line breaks', async () => {
    expect((await read('a\r\n"x\r\ny\nz"\r\n\r\nw')).rows.map((row) => row.line)).toEqual([2, 6]);
  });

  test('quotes that would swallow rows are refused, and others are text', async () => {
    await expect(read('a,b\n1,"open\n2,x\n')).rejects.toThrow('The quote that opens on line 2 is not closed.');
    await expect(read('a,b\n1,"open\n2,"x"\n')).rejects.toThrow('The quotes on line 2 do not pair up');
    expect((await read('a,b\n"Big" Al,5" nail\n')).texts).toEqual([['"Big" Al', '5" nail']]);
  });

  test('the parser agrees with csv-parse wherever the text is cut', () => {
    const field = fc.string({ unit: fc.constantFrom(...'ab",\n; '), maxLength: 5 });
    const table = fc.array(fc.array(field, { minLength: 2, maxLength: 2 }), { minLength: 1 });
    fc.assert(
      fc.property(table, fc.nat(), (rows, cut) => {
        const text = rows
          .map((row) => row.map((one) => (/^\w*$/.test(one) ? one : `"${one.replaceAll('"', '""')}"`)).join())
          .join('\n');
        const parser = new CsvParser(',');
        const at = cut % text.length;
        const parsed = [...parser.write(text.slice(0, at)), ...parser.write(text.slice(at)), ...parser.end()];
        expect(parsed.map((row) => row.cells.map(cellText))).toEqual(parse(text));
      }),
      { seed: 8, numRuns: 300 },
    );
  });

  test('no exported text starts as a formula does, and negative numbers stay numbers', async () => {
    const texts = ['=1+1', '+1', '-x', '@SUM(A1)', '\t=1', ' =1'];
    const bytes = await written(
      'csv',
      ['=a'],
      [...texts.map((text) => [text]), [-1], [new Literal('number', '-1.50')]],
    );
    expect(parse(bytes, { bom: true }).flat()).toEqual(["'=a", ...texts.map((text) => `'${text}`), '-1', '-1.50']);
  });
});

describe('JSON', () => {
  test('numbers and nested documents keep their own text, and a missing key is not null', async () => {
    const { rows, headings } = await read('[{"a":9007199254740993,"b":{"x": 1.0}},\n{"c":"\\"","a":null}]');
    expect(headings).toEqual(['a', 'b', 'c']);
    expect(rows).toEqual([
      { line: 1, cells: [new Literal('number', '9007199254740993'), new Literal('json', '{"x": 1.0}'), undefined] },
      { line: 2, cells: [null, undefined, new Literal('text', '"')] },
    ]);
  });

  test('the rows may be inside an outer object', async () => {
    expect((await read('{"next":null,"data":[{"a":1},{"a":2}],"more":{"a":3}}')).texts).toEqual([['1'], ['2']]);
  });

  test.each([
    ['[{"a":1},\n{"a":NaN}]', /line 2 is not valid/],
    ['[{"a":1},\n{"a":2}', /cut short/],
    ['// note\n[{"a":1}]', /Line 1 has “\/\/ note”/],
    ['[[1,2]]', /where a JSON object should start/],
    ['{"a":1,"a":2}', /has “a” twice/],
  ])('%j is refused with its cause', async (text, cause) => {
    await expect(read(text, { name: 'rows.json' })).rejects.toThrow(cause);
  });

  test('objects are found wherever the text is cut', () => {
    const text = '[{"a":"}\\\\"},\n{"b":["\\"{",{}]}]';
    for (let at = 0; at < text.length; at++) {
      const splitter = new JsonSplitter();
      const rows = [...splitter.write(text.slice(0, at)), ...splitter.write(text.slice(at)), ...splitter.end()];
      expect(rows.map((row) => JSON.parse(row.text))).toEqual(JSON.parse(text));
    }
  });
});

describe('XLSX', () => {
  const HEADINGS = inline('a') + inline('b') + inline('c');

  test('cells are read by their type and number format', async () => {
    const cells = [
      '<c s="1"><v>45382</v></c><c s="2"><v>45382.604166666664</v></c><c s="3"><v>0.5</v></c>',
      '<c s="4"><v>420</v></c><c s="5"><v>0.125</v></c><c s="6"><v>19.989999999999998</v></c>',
      '<c t="s"><v>0</v></c><c r="C4" t="b"><f>1=1</f><v>1</v></c>',
    ];
    const formats = ['d/m/yyyy', 'd/m/yy h:mm', 'h:mm', '00000', '0.0%', '[Red]0.00 &quot;days&quot;'];
    const strings = ['<r><t>ri</t></r><r><t>ch_x000D_!</t></r><rPh><t>sound</t></rPh>'];
    expect((await read(await workbook({ S: [HEADINGS, ...cells] }, { formats, strings }))).texts).toEqual([
      ['2024-03-31', '2024-03-31 14:30:00', '12:00:00'],
      ['00420', '12.5%', '19.99'],
      ['rich\r!', null, 'true'],
    ]);
  });

  test('the 1904 date system is followed', async () => {
    const book = await workbook({ S: [HEADINGS, '<c s="1"><v>43920</v></c>'] }, { formats: ['d-mmm'], date1904: 1 });
    expect((await read(book)).texts).toEqual([['2024-03-31']]);
  });

  test('the sheet with the headings is chosen, and a tie is asked about', async () => {
    const data = (text) => [HEADINGS, inline(text)];
    expect(await read(await workbook({ Notes: [inline('Hello')], Data: data('x') }))).toMatchObject({
      texts: [['x']],
      notes: ['Only the sheet “Data” is read, not “Notes”.'],
    });
    const tie = await workbook({ Jan: data('x'), Feb: data('y') });
    await expect(read(tie)).rejects.toMatchObject({ question: { topic: 'sheet' } });
    expect((await read(tie, { answers: { sheet: 'feb' } })).texts).toEqual([['y']]);
  });

  test('a workbook that unpacks past the limit is refused from its directory, as is one that understates its size', async () => {
    const book = await workbook({ S: [HEADINGS] });
    const sizeAt = book.lastIndexOf('PK\x01\x02') + 24;
    book.writeUInt32LE(2_000_000_000, sizeAt);
    await expect(read(book)).rejects.toThrow(/unpacks to 2,001 MB, over the limit of 1,000 MB/);
    book.writeUInt32LE(10, sizeAt);
    await expect(read(book)).rejects.toThrow(/damaged: too many bytes/);
  });

  test('text too long for a cell stops the export', async () => {
    await expect(written('xlsx', ['a'], [['x'.repeat(40_000)]])).rejects.toThrow(/Cell A2 would be over/);
  });
});

test('files that are no table are refused with their cause', async () => {
  await expect(read('')).rejects.toThrow('The file is empty.');
  await expect(read(CLEAN, { maxBytes: 10 })).rejects.toThrow(/larger than the limit/);
  await expect(read(Buffer.from('d0cf11e0a1b11ae1', 'hex'))).rejects.toThrow(/old .xls/);
  await expect(read('%PDF-1.7')).rejects.toThrow(/not a text file/);
  await expect(read(await zipped({ 'content.xml': '<a/>' }))).rejects.toThrow(/not an XLSX workbook/);
  await expect(read((await zipped({ a: 'b' })).subarray(0, 40))).rejects.toThrow(/damaged/);
});

test.each(FORMAT_NAMES)('any text and NULL come back from %s as they went in', async (format) => {
  const rows = [
    [null, null],
    ['', ''],
    [NULL_MARK, null],
    ...fc.sample(fc.tuple(fc.option(awkward), fc.option(awkward)), { seed: 8, numRuns: 3000 }),
  ];
  const back = (await read(await written(format, ['a', 'b'], rows))).rows;
  const value = (cell) => (cell === NULL_MARK || !cell ? null : cellText(cell));
  expect(back.map(({ cells }) => [value(cells[0]), value(cells[1])])).toEqual(rows);
});
