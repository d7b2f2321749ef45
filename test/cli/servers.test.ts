import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { engines, sqlite } from '../support/engines.js';
import { folderWith } from '../support/folders.js';
import { MUSIC_PROJECT, MUSIC_SQL } from './music.js';

async function serve(args, options?) {
  const server = await startCli(args, options);
  onTestFinished(async () => void (await server.stop()));
  const get = async (path) => {
    const response = await fetch(server.url + path);
    return { status: response.status, text: await response.text() };
  };
  const post = (path, values) =>
    fetch(server.url + path, { method: 'POST', body: new URLSearchParams(values), redirect: 'manual' });
  return { ...server, get, post };
}

describe.each(engines)('on $name', (engine) => {
  test('open serves every table of DATABASE_URL, and logs its queries when asked', async () => {
    const server = await serve(['open', '--log-queries'], { env: { DATABASE_URL: await engine.create(MUSIC_SQL) } });
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect((await server.get('/data/albums?q=blue')).text).toContain('Kind of Blue');
    expect((await server.get('/data/ledger')).status).toBe(200);
    const { status, stderr } = await server.stop('SIGINT');
    expect(stderr).toMatch(/ ms select .*"albums".*blue/i);
    expect(status).toBe(0);
  });

  test('serve exposes only what a project declares, with nothing installed beside it', async () => {
    const flags = ['--db', await engine.create(MUSIC_SQL), '--locale', 'de', '--currency', 'EUR'];
    const server = await serve(['serve', ...flags], { cwd: folderWith(MUSIC_PROJECT) });
    const { text } = await server.get('/data/Album');
    expect(text).toContain('Miles Davis');
    expect(text).toMatch(/1\.234,50\s€/);
    expect((await server.get('/data/ledger')).status).toBe(404);
    expect(await (await server.post('/data/Album/add', { title: 'x' })).text()).toContain('That is too short.');
  });

  test('demo fills an empty database once, with history on, and every kind of page opens', async () => {
    const args = ['demo', '--db', await engine.create()];
    const first = await serve(args);
    for (const file of readdirSync('managers')) {
      const list = `/data/${file.replace('Manager.ts', '')}`;
      const record = list + (list.endsWith('MovieGenre') ? '/1,6' : '/1');
      for (const path of [list, `${list}/add`, record, `${record}/edit`, `${record}/delete`]) {
        expect((await first.get(path)).status, path).toBe(200);
      }
    }
    expect((await first.post('/data/Genre/add', { name: 'Documentary' })).status).toBe(303);
    await first.stop();
    const second = await serve(args);
    expect((await second.get('/data/Genre')).text).toContain('Documentary');
    expect((await second.get('/history')).text).toContain('Documentary');
  });
});

test('demo makes demo.sqlite where it is run, and leaves DATABASE_URL alone', async () => {
  const cwd = folderWith();
  await (await serve(['demo'], { cwd, env: { DATABASE_URL: 'real.sqlite' } })).stop();
  expect(readdirSync(cwd)).toEqual(['demo.sqlite']);
});

test('--discover adds the undeclared tables, and --read-only refuses a write', async () => {
  const flags = ['--db', await sqlite.create(MUSIC_SQL), '--discover', '--read-only'];
  const server = await serve(['serve', folderWith(MUSIC_PROJECT), ...flags]);
  expect((await server.get('/data/ledger')).status).toBe(200);
  expect((await server.post('/data/ledger/add', { entry: 'x' })).status).toBe(403);
});

test('SIGTERM lets a request finish, then closes the database', async () => {
  const target = await sqlite.create(`pragma journal_mode = wal; ${MUSIC_SQL}`);
  const project = folderWith({
    ...MUSIC_PROJECT,
    'routes.json': '[{ "path": "/slow", "action": "slow" }]',
    'actions/slow.ts': `
      export default async function slow(context): Promise<string> {
        const signalled = new Promise((resolve) => process.once('SIGTERM', () => setTimeout(resolve, 100)));
        console.log('under way');
        await signalled;
        return \`\${await context.database.manager('Album').count()} album\`;
      }`,
  });
  const server = await serve(['serve', project, '--db', target]);
  const response = server.get('/slow');
  await vi.waitFor(() => expect(server.output.stdout).toContain('under way'), 10_000);
  expect(existsSync(`${target}-wal`)).toBe(true);
  expect((await server.stop()).status).toBe(0);
  expect(await response).toEqual({ status: 200, text: '1 album' });
  expect(existsSync(`${target}-wal`)).toBe(false);
});

describe('one line and a failing exit', () => {
  async function refusal(args, cwd = folderWith()) {
    const before = readdirSync(cwd);
    const { status, stdout, stderr } = await runCli(args, { cwd });
    expect({ status, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({ status: 1, stdout: '', lines: 1 });
    expect(readdirSync(cwd)).toEqual(before);
    return stderr;
  }

  test.each([
    ['open typo.sqlite', 'typo.sqlite: there is no such file'],
    ['open', 'set DATABASE_URL'],
    ['open x --port 70000', "'70000' is invalid"],
    ['open x --prot 80', 'Did you mean --port?'],
    ['open x --time-zone Mars', '"Mars" is not a time zone'],
    ['demo --locale en_GB!', 'is not a locale'],
    ['demo --trust-proxy nginx', "'nginx' is invalid"],
    ['serve nowhere --db x', 'nowhere: there is no such folder'],
    ['serve --db x', 'has no managers'],
    ['opne x', 'Did you mean open?'],
  ])('for %s', async (line, words) => {
    expect(await refusal(line.split(' '))).toContain(words);
  });

  test('for a file that is not a database', async () => {
    const cwd = folderWith({ 'list.csv': 'id,name\n1,Ada\n'.repeat(20) });
    expect(await refusal(['open', 'list.csv'], cwd)).toMatch(/list\.csv.*not an SQLite database/);
  });

  test('for a busy port', async () => {
    const other = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void other.close());
    await once(other, 'listening');
    const port = String((other.address() as any).port);
    expect(await refusal(['open', await sqlite.create(MUSIC_SQL), '--port', port])).toContain(`Port ${port} is in use`);
  });

  test("for the demo on somebody's own database", async () => {
    expect(await refusal(['demo', '--db', await sqlite.create(MUSIC_SQL)])).toContain("not the demo's database");
  });

  test('with no password from a URL that is given in the wrong place', async () => {
    const url = 'postgres://ada:sesame@127.0.0.1/shop';
    for (const args of [['serve', url, '--db', 'x'], [url], ['open', `--db=${url}`]]) {
      expect(await refusal(args)).not.toContain('sesame');
    }
  });
});
