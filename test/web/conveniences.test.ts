import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium, expect } from '@playwright/test';
import { afterAll, afterEach, beforeAll, beforeEach, describe, it } from 'vitest';
import { findBrowser } from '../../scripts/findBrowser.js';
import { sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { library, MANAGERS } from './library.js';

const QUIET = ['background-networking', 'component-update', 'sync', 'quic'].map((name) => `--disable-${name}`);
const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

describe('in a browser, lists and records', () => {
  let browser;
  let baseURL;
  let page;
  let complaints;
  beforeAll(async () => {
    const site = await openSite(library(sqlite), { database: { managers: MANAGERS, discover: true } });
    baseURL = await site.app.listen({ port: 0 });
    browser = await chromium.launch({ executablePath: findBrowser(), args: [...QUIET, '--no-first-run'] });
  });
  afterAll(() => browser?.close());
  beforeEach(async () => {
    page = await browser.newPage({ baseURL });
    complaints = [];
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
  });
  afterEach(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });

  it('are reached by keyboard alone', async () => {
    await page.goto('/');
    await page.keyboard.type('tnumb');
    await expect(page.locator('#tables a:visible')).toHaveText(['Numbers']);
    await page.keyboard.press('Enter');
    await page.waitForURL('/data/numbers');
    await page.keyboard.type('/229\n');
    await page.waitForURL('/data/numbers?q=229');
    await page.keyboard.press('f');
    await expect(page.locator('.filters')).toBeVisible();
    await page.keyboard.press('Escape');
    await expect(page.locator('.filters')).toBeHidden();
    await page.keyboard.press('a');
    await page.waitForURL(/\/data\/numbers\/add\?_bread_back=/);
  });

  it('tick ranges of rows, and drop "all that match" when one is unticked', async () => {
    await page.goto('/data/numbers');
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

  it('open a record from anywhere on its row', async () => {
    await page.goto('/data/Book');
    await page.getByRole('cell', { name: '1990' }).click();
    await expect(page.locator('h1')).toHaveText('Cedar');
  });

  it('offer only a field’s own operators, and suggest the records of a large table', async () => {
    await page.goto('/data/picks');
    await page.keyboard.press('f');
    await page.getByLabel('Field').selectOption('id');
    await expect(page.locator('option[value=contains]')).toBeDisabled();
    await page.getByLabel('Field').selectOption('');
    await page.getByLabel('Search for Number').pressSequentially('n 21');
    await expect(page.locator('datalist option[value="n 121"]')).toBeAttached();
    await page.keyboard.press('Enter');
    await expect(page.locator('.chip')).toHaveText('Number is n 21');
  });

  it('keep the chosen theme from page to page', async () => {
    await page.goto('/');
    await page.getByTitle('Switch between light and dark').click();
    await page.goto('/data/Book');
    await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
  });

  it.each([
    ['light', 1280],
    ['dark', 380],
  ])('pass axe and fit the screen, when %s and %i px wide', async (colorScheme, width) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    for (const url of ['/', '/data/Book?lent=no&_bread_facet=kind', '/data/Book/1']) {
      await page.goto(url);
      if (url.includes('?')) await page.getByLabel('Select this row').first().check();
      await page.evaluate(axe);
      const { violations } = await page.evaluate('axe.run({ preload: false })');
      expect(violations.map(({ id, nodes }) => `${url} ${id} ${nodes[0].html}`)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
    }
  });
});
