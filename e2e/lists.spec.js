import { expect, test } from './fixtures.js';

const NUMBERS = `
  create table numbers (id SERIAL_KEY, name text, twice integer);
  create table picks (id SERIAL_KEY, number_id integer references numbers);
  insert into numbers (name, twice) values ${Array.from({ length: 230 }, (_, at) => `('n ${at + 1}', ${2 * at + 1002})`)};
  insert into picks (number_id) values (21), (22);`;

let url;
test.beforeAll(async ({ servers }) => {
  url = await servers.start('open', await servers.create(NUMBERS));
});

test('the keyboard alone reaches a table, its search, its filters and Add', async ({ page }) => {
  await page.goto(url);
  await page.keyboard.type('tnumb');
  await expect(page.locator('#tables a:visible')).toHaveText(['Numbers']);
  await page.keyboard.press('Enter');
  await page.waitForURL(`${url}/data/numbers`);
  await page.keyboard.type('/229\n');
  await page.waitForURL(`${url}/data/numbers?q=229`);
  await page.keyboard.press('f');
  await expect(page.locator('.filters')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(page.locator('.filters')).toBeHidden();
  await page.keyboard.press('a');
  await page.waitForURL(/\/data\/numbers\/add\?_bread_back=/);
});

test('Shift ticks a range, and unticking a row drops "all that match"', async ({ page }) => {
  await page.goto(`${url}/data/numbers`);
  const ticks = page.getByLabel('Select this row');
  await expect(page.locator('#bulk')).toBeHidden();
  await ticks.nth(1).click();
  await ticks.nth(4).click({ modifiers: ['Shift'] });
  await expect(page.locator('#bulk b')).toHaveText('4 selected');
  await page.getByLabel('All that match').check();
  await ticks.first().uncheck();
  await expect(page.getByLabel('All that match')).not.toBeChecked();
  await expect(page.locator('#bulk b')).toHaveText('49 selected');
  await page.getByTitle('Clear the selection').click();
  await expect(page.locator('#bulk')).toBeHidden();
});

test('a click anywhere on a row opens its record', async ({ page }) => {
  await page.goto(`${url}/data/numbers`);
  await page.getByRole('cell', { name: '1006' }).click();
  await expect(page.locator('h1')).toHaveText('n 3');
});

test('the filters offer only a field’s own operators, and suggest the records of a large table', async ({ page }) => {
  await page.goto(`${url}/data/picks`);
  await page.keyboard.press('f');
  await page.getByLabel('Field').selectOption('id');
  await expect(page.locator('option[value=contains]')).toBeDisabled();
  await page.getByLabel('Field').selectOption('');
  await page.getByLabel('Search for Number').pressSequentially('n 21');
  await expect(page.locator('datalist option[value="n 121"]')).toBeAttached();
  await page.keyboard.press('Enter');
  await expect(page.locator('.chip')).toHaveText('Number is n 21');
});

test('the chosen theme stays from page to page', async ({ page }) => {
  await page.goto(url);
  await page.getByTitle('Switch between light and dark').click();
  await page.goto(`${url}/data/picks`);
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
});
