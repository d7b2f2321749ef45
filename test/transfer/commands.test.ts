import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { ProgressBar } from '../../app/cli/ProgressBar.js';
import { runCli } from '../support/cli.js';
import { engines, sqlite } from '../support/engines.js';
import { saved } from './files.js';

const SCHEMA = 'create table pets (id SERIAL_KEY, name text, born date)';

test.each(engines)('rows go in from a pipe and out to one, on $name', async (engine) => {
  const db = await engine.create(SCHEMA);
  const input = 'name,born\nRex,31.12.2020\nAda,\nBo,\n';
  expect(await runCli(['import', db, 'pets', '-'], { input })).toEqual({
    status: 0,
    stdout: '3 added, 0 updated, 0 unchanged.\n',
    stderr: '',
  });
  const exported = await runCli(['export', db, 'pets', '--where', 'id__lt=3', '--sort', 'name']);
  expect(exported).toEqual({ status: 0, stdout: 'id,name,born\r\n2,Ada,\r\n1,Rex,2020-12-31\r\n', stderr: '' });
});

test('an open question names the flags that settle it', async () => {
  const args = [
    'import',
    await sqlite.create(SCHEMA),
    'pets',
    saved('name,Date of birth\nRex,03/04/2024\n'),
    '--map',
    'date of birth=born',
  ];
  const asked = await runCli(args);
  expect(asked.status).toBe(1);
  expect(asked.stderr).toContain("--date-order 'Date of birth=mdy'  2024-03-04 (month, day, year)");
  const answered = await runCli([...args, '--date-order', 'Date of birth=mdy', '--dry-run']);
  expect(answered.stdout).toBe('1 to add, 0 to update, 0 unchanged, 0 with errors. This was a dry run.\n');
});

test('errors are listed by line, with no control codes, and a missing file is one line', async () => {
  const db = await sqlite.create(SCHEMA);
  const bad = await runCli(['import', db, 'pets', saved('born\n\x1b[2Jsoon\n')]);
  expect([bad.status, bad.stderr]).toEqual([
    1,
    expect.stringContaining('line 2, column “born” (“\\x1b[2Jsoon”): Enter a date'),
  ]);
  expect((await runCli(['import', db, 'pets', 'none.csv'])).stderr).toBe(
    'error: Cannot read none.csv: no such file or directory.\n',
  );
});

test('an export that fails leaves the file that was there, and none overwrites the database', async () => {
  const db =
    await sqlite.create(`${SCHEMA}; with recursive n(i) as (select 1 union all select i + 1 from n where i < 3000)
    insert into pets (name) select printf('%.*c', iif(i = 3000, 40000, 1), 'x') from n`);
  const output = saved('before', 'pets.xlsx');
  expect((await runCli(['export', db, 'pets', '-o', output])).stderr).toMatch(/^error: Cell B3001 would be over/);
  expect(readFileSync(output, 'utf8')).toBe('before');
  expect(readdirSync(dirname(output)).filter((name) => name.endsWith('.part'))).toEqual([]);
  expect((await runCli(['export', db, 'pets', '-o', db])).stderr).toContain('names the database itself');
});

test('the progress bar is drawn in a terminal only', () => {
  const drawn = (isTTY) => {
    const texts = [];
    new ProgressBar({ isTTY, columns: 80, write: (text) => texts.push(text) } as any).show('Importing', 0.5);
    return texts;
  };
  expect(drawn(true)).toEqual([`Importing ${'█'.repeat(15)}${'░'.repeat(15)} 50%`]);
  expect(drawn(false)).toEqual([]);
});

test('a repeated --skip-lines adds up, and --where filters by a column that is named like a list’s setting', async () => {
  const db = await sqlite.create('create table shoes (size integer)');
  await runCli(['import', db, 'shoes', saved('size\n1\n2\n3\n4\n'), '--skip-lines', '2', '--skip-lines', '3']);
  expect((await runCli(['export', db, 'shoes'])).stdout).toBe('size\r\n3\r\n4\r\n');
  expect((await runCli(['export', db, 'shoes', '--where', 'size=3'])).stdout).toBe('size\r\n3\r\n');
});
