import { expect, press, test } from './fixtures.js';

const ORDERS = `
  create table goods (id SERIAL_KEY, name text not null);
  create table orders (id SERIAL_KEY, title text not null);
  create table lines (id SERIAL_KEY, order_id integer not null references orders, good_id integer not null references goods, amount integer not null);
  create table wishes (order_id integer references orders, good_id integer references goods, primary key (order_id, good_id));
  insert into goods (name) values ${Array.from({ length: 300 }, (_, at) => `('Good ${at + 1}')`)};
  insert into orders (title) values ('First');
  insert into lines (order_id, good_id, amount) values (1, 1, 1), (1, 2, 2);
  insert into wishes values (1, 5);`;

async function pick(box, text) {
  await box.fill(text);
  await box.page().getByRole('option', { name: text, exact: true }).click();
}

for (const javaScriptEnabled of [true, false]) {
  test.describe(javaScriptEnabled ? 'with JavaScript' : 'without JavaScript', () => {
    test.use({ javaScriptEnabled });

    test('a record is added, edited, copied, found and deleted', async ({ page, demo }) => {
      const name = `Robot ${javaScriptEnabled}`;
      await page.goto(`${demo}/data/Character`);
      await page.getByRole('link', { name: 'Add', exact: true }).click();
      await press(page, 'Save');
      await expect(page.locator('.error')).toHaveText('This field is required.');
      await page.getByLabel('Name', { exact: true }).fill(name);
      await page.getByLabel('Birth').fill('1927-01-10');
      await page.getByLabel('Movie', { exact: true }).selectOption({ label: 'Metropolis' });
      await press(page, 'Save and keep editing');
      await expect(page.getByText(`“${name}” is added.`)).toBeVisible();

      await page.getByLabel('Birth').fill('1927-03-13');
      await page.getByLabel('Name', { exact: true }).press('Enter');
      await page.getByRole('searchbox', { name: /^Search/ }).fill(name);
      await page.keyboard.press('Enter');
      const rows = page.locator('main tbody tr');
      await expect(rows).toHaveText([/Mar 13, 1927.*Metropolis/s]);

      await rows.getByRole('link', { name: /^Copy/ }).click();
      await page.getByLabel('Name', { exact: true }).fill(`${name} copy`);
      await press(page, 'Save');
      await expect(rows).toHaveCount(2);

      await rows
        .last()
        .getByRole('link', { name: /^Delete/ })
        .click();
      await press(page, 'Delete');
      await expect(rows).toHaveCount(1);
      await press(page, 'Undo');
      await page.goto(`${demo}/data/Character?q=${name}`);
      await expect(rows).toHaveCount(2);

      for (const box of await rows.getByRole('checkbox').all()) await box.check();
      await press(page, 'Delete');
      await expect(page.locator('h1')).toHaveText('Delete 2 records?');
      await press(page, 'Delete');
      await expect(page.getByText('2 records are deleted.')).toBeVisible();
    });

    test('a list is filtered and sorted', async ({ page, demo }) => {
      await page.goto(`${demo}/data/Movie`);
      await page.locator('summary', { hasText: 'Filter' }).click();
      await page.getByRole('combobox', { name: 'Director' }).selectOption({ label: 'Ridley Scott' });
      await page
        .getByRole('button', { name: /^Apply/ })
        .first()
        .click();
      await page.getByRole('link', { name: 'Year' }).click();
      await expect(page.locator('main tbody tr')).toHaveText([/Alien/, /Blade Runner/]);
      await page.locator('a.chip', { hasText: 'Ridley Scott' }).click();
      await expect(page.locator('main tbody tr').first()).toContainText('Metropolis');
    });
  });
}

test('children and links are edited on their parent’s form, through pickers that search', async ({ page, servers }) => {
  const url = await servers.start('open', await servers.create(ORDERS));
  await page.goto(`${url}/data/orders/1/edit`);
  await page.getByRole('checkbox', { name: 'Good 5' }).uncheck();
  await pick(page.getByRole('combobox', { name: 'Goods' }), 'Good 277');

  const rows = page.locator('.children tbody tr');
  await rows.first().getByLabel('Remove').check();
  await press(page, 'Add a row');
  await page.keyboard.type('good 299');
  await expect(page.getByRole('option', { name: 'Good 299' })).toBeVisible();
  await page.keyboard.press('Tab');
  await rows.last().getByLabel('Amount').fill('x');
  await page.keyboard.press('Control+s');
  await expect(page.locator('.error')).toContainText('is not a number');
  await expect(rows.last().getByLabel('Amount')).toBeFocused();
  await rows.last().getByLabel('Amount').fill('7');
  await press(page, 'Save');

  await expect(page.locator('main tbody tr')).toHaveText([/Good 2\s*2$/, /Good 299\s*7$/]);
  await expect(page.getByRole('link', { name: 'Good 277' })).toBeVisible();
  await expect(page.getByRole('link', { name: 'Good 5' })).toHaveCount(0);
});

test('a variant is picked from its own table, and a search is not saved as if it were a choice', async ({
  page,
  demo,
}) => {
  await page.goto(`${demo}/data/Note/add`);
  await page.getByLabel('Text').fill('Check the year');
  const subject = page.getByRole('combobox', { name: 'Subject' });
  await subject.fill('Kubrick');
  await subject.blur();
  await press(page, 'Save');
  await expect(subject).toHaveValue('Kubrick');
  await expect(subject).toBeFocused();
  await page.keyboard.press('ArrowDown');
  await expect(page.getByRole('option')).toHaveText(['Person: Stanley Kubrick']);
  await page.keyboard.press('Enter');
  await press(page, 'Save');
  await page.getByRole('link', { name: 'Stanley Kubrick' }).click();
  await expect(page).toHaveURL(/\/data\/Person\/\d+$/);
});

test('two people change one field, and the second chooses', async ({ page, context, demo }) => {
  const other = await context.newPage();
  for (const one of [page, other]) await one.goto(`${demo}/data/Genre/1/edit`);
  await other.getByLabel('Name', { exact: true }).fill('Theirs');
  await press(other, 'Save');
  await page.getByLabel('Name', { exact: true }).fill('Mine');
  await press(page, 'Save');
  await expect(page.locator('.conflict')).toContainText(/Mine.*Theirs/s);
  await press(page, 'Save');
  await expect(page.locator('h1')).toHaveText('Mine');
});
