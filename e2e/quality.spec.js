import { gzipSync } from 'node:zlib';
import { expect, press, test, violations } from './fixtures.js';

const PAGES = [
  '/',
  '/data/Movie?year__gte=1980&_bread_facet=studioId',
  '/data/Screening',
  '/data/Movie?q=nothing+has+this',
  '/data/Movie/3',
  '/data/Movie/3/edit',
  '/data/Movie/3/copy',
  '/data/Movie/3/delete',
  '/data/Movie/3/history',
  '/data/Licence/add',
  '/data/Member/1/edit',
  '/data/Note/add',
  '/data/Movie/-/bulk?_bread_do=edit&_bread_all=1&_bread_field=year',
  '/data/Movie/-/import',
  '/history',
  '/data/Nothing',
];

for (const [name, use] of Object.entries({
  'a light desktop': { colorScheme: 'light' },
  'a dark phone': { colorScheme: 'dark', viewport: { width: 375, height: 740 } },
})) {
  test.describe(`on ${name}`, () => {
    test.use(use);

    test('every kind of page passes axe, and fits the screen’s width', async ({ page, demo }) => {
      test.slow();
      const found = [];
      for (const path of PAGES) {
        expect((await page.goto(demo + path)).status(), path).toBe(path === '/data/Nothing' ? 404 : 200);
        if (path.includes('facet')) await page.getByLabel('Select this row').first().check();
        found.push(...(await violations(page)));
        if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth))
          found.push(`${path} is too wide`);
      }
      await page.goto(`${demo}/data/Note/add`);
      await press(page, 'Save');
      await page.getByRole('combobox', { name: 'Subject' }).click();
      await expect(page.getByRole('option').first()).toBeVisible();
      expect([...found, ...(await violations(page))]).toEqual([]);
    });
  });
}

for (const [path, limit] of [
  ['/data/Movie', 30_000],
  ['/data/Movie/3/edit', 60_000],
]) {
  test(`${path} needs at most ${limit} bytes of gzipped script and style, and no other host`, async ({
    page,
    demo,
  }) => {
    const responses = [];
    page.on('response', (response) => responses.push(response));
    await page.goto(demo + path);
    const code = responses.filter((response) => ['script', 'stylesheet'].includes(response.request().resourceType()));
    const sizes = await Promise.all(code.map(async (response) => gzipSync(await response.body()).length));
    expect(sizes.length).toBeGreaterThan(1);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(limit);
    expect(
      responses.map((response) => response.url()).filter((url) => !/^data:/.test(url) && !url.startsWith(demo)),
    ).toEqual([]);
  });
}
