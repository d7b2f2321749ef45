import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test as base, expect } from '@playwright/test';
import Database from 'better-sqlite3';
import { startPostgres } from '../test/support/postgresServer.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

async function startServer(args) {
  const child = spawn(process.execPath, [MAIN, ...args, '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'exit');
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => /ready at/.test(text) && resolve(/http:\S+/.exec(text)[0]));
    ended.then(() => reject(new Error('The server ended before it was ready.')));
  });
  return { url, stop: () => child.kill() && ended };
}

export const test = base.extend({
  engine: ['sqlite', { option: true, scope: 'worker' }],

  /** Makes a fresh database from SQL, and starts the built command on it. All of it ends with the worker. */
  servers: [
    async ({ engine }, use) => {
      const folder = mkdtempSync(join(tmpdir(), 'bread-e2e-'));
      const postgres = engine === 'postgres' ? await startPostgres() : null;
      const running = [];
      let count = 0;
      const create = async (sql = '') => {
        if (postgres) return postgres.createDatabase(sql.replaceAll('SERIAL_KEY', 'serial primary key'));
        const path = join(folder, `${++count}.sqlite`);
        if (sql) new Database(path).exec(sql.replaceAll('SERIAL_KEY', 'integer primary key')).close();
        return path;
      };
      const start = async (...args) => {
        running.push(await startServer(args));
        return running.at(-1).url;
      };
      await use({ create, start });
      for (const server of running) await server.stop();
      await postgres?.stop();
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],

  demo: [
    async ({ servers }, use) => use(await servers.start('demo', '--db', await servers.create())),
    { scope: 'worker' },
  ],

  /** Any script error, or anything that the Content-Security-Policy stops, fails the test. */
  page: async ({ page }, use) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && errors.push(message.text()));
    await use(page);
    expect(errors).toEqual([]);
  },
});

export async function violations(page) {
  await page.evaluate(AXE);
  const results = await page.evaluate(() => globalThis.axe.run({ preload: false }));
  return results.violations.map(({ id, nodes }) => `${id} on ${page.url()}: ${nodes[0].html.slice(0, 200)}`);
}

export function press(page, name) {
  return page.getByRole('button', { name, exact: true }).click();
}

export { expect };
