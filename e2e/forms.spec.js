import Database from 'better-sqlite3';
import { expect, press, test } from './fixtures.js';

const ODD = `
  create table odd (
    id integer primary key, name text, lines text, lone text, nul text, padded text, blank text, absent text, flag boolean,
    day date, early date, stamp datetime, plain datetime, epoch datetime, clock time, ratio real, big integer, wrong integer,
    doc json, "say ""hi""" text, action text, elements text, bytes blob, broken text
  );
  insert into odd values (
    1, 'one', char(10) || 'a' || char(13, 10) || 'b' || char(10), 'a' || char(13) || 'b', 'a' || char(0) || 'b', ' a ', '', null, null,
    '0000-00-00', '0000-01-01', '2023-06-01T08:15:00.250+05:30', '2023-06-01 08:15:00.123456', 1700000000, '08:15:00.500', 0.1 + 0.7,
    9223372036854775807, 'unknown', '{ "n": 12345678901234567890 }', 'hi', 'a', 'b', x'0d0a00', cast(x'c328' as text)
  );`;

function dump(path) {
  const database = new Database(path, { readonly: true });
  const columns = database.pragma('table_info(odd)').slice(2);
  const list = columns
    .map(({ name }) => `"${name.replaceAll('"', '""')}"`)
    .map((name) => `typeof(${name}) || hex(${name})`);
  const rows = database.prepare(`select name, ${list} from odd`).raw().all();
  database.close();
  return rows;
}

test('whatever the browser does to a form, the fields that were left alone keep their bytes', async ({
  page,
  servers,
}) => {
  const path = await servers.create(ODD);
  const url = await servers.start('open', path);
  const [[, ...before]] = dump(path);
  for (const kind of ['edit', 'copy']) {
    await page.goto(`${url}/data/odd/1/${kind}`);
    await page.getByLabel('Name', { exact: true }).fill(kind);
    await press(page, 'Save');
    await expect(page.locator('h1')).toHaveText(kind);
  }
  expect(dump(path)).toEqual([
    ['edit', ...before],
    ['copy', ...before],
  ]);

  await page.goto(`${url}/data/odd/1/edit`);
  await page.getByLabel('Absent is NULL').uncheck();
  await page.getByLabel('Padded', { exact: true }).fill('');
  for (const text of ['second thoughts', '']) await page.getByLabel('Blank', { exact: true }).fill(text);
  await page.getByLabel('say "hi"', { exact: true }).fill('bye');
  await page.getByLabel('Bytes').setInputFiles({ name: 'a.bin', mimeType: 'text/html', buffer: Buffer.from([1, 2]) });
  await press(page, 'Save');
  expect(await (await page.request.get(`${url}/api/odd/1`)).text()).toMatch(
    /"padded":null,"blank":"","absent":"".*"bye".*"AQI="/,
  );
});

test('leaving a changed form asks first, and a half-typed date is not sent as none', async ({ page, demo }) => {
  await page.goto(`${demo}/data/Character/add`);
  await page.getByLabel('Name', { exact: true }).pressSequentially('Half');
  await page.getByLabel('Birth').pressSequentially('12');
  await press(page, 'Save');
  await expect(page).toHaveURL(/\/add$/);

  const asked = page.waitForEvent('dialog');
  const leaving = page.getByRole('link', { name: 'Cancel' }).click({ noWaitAfter: true });
  const dialog = await asked;
  expect(dialog.type()).toBe('beforeunload');
  await dialog.dismiss();
  await leaving;
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Half');
});

test('Today fills in the date of the site’s time zone, and a hook fills what is left blank', async ({ page, demo }) => {
  await page.clock.setFixedTime('2031-05-06T23:30:00-04:00');
  await page.goto(`${demo}/data/Licence/add`);
  await page.getByLabel('Movie').selectOption({ label: 'Parasite' });
  await press(page, 'Today');
  await expect(page.getByLabel('Expires on')).toHaveValue('2031-05-07');
  await press(page, 'Save');
  await expect(page.locator('dl')).toContainText(/Reference[\da-f-]{36}/);
});
