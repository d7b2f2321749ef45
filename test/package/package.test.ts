import { execFileSync, execSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { MUSIC_PROJECT, MUSIC_SQL } from '../cli/music.js';
import { startCli } from '../support/cli.js';
import { sqlite } from '../support/engines.js';
import { folderWith } from '../support/folders.js';

const cwd = folderWith({
  ...MUSIC_PROJECT,
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "strict": true, "noEmit": true } }',
  'use.ts': `
    import { BreadApplication, BreadDatabase } from 'bread-admin';
    import { AlbumManager } from './managers/AlbumManager.js';
    const db = await BreadDatabase.open('music.sqlite', { managers: [AlbumManager] });
    export const titles: string[] = (await db.manager(AlbumManager).getList()).map((album) => album.title);
    await new BreadApplication(db).listen({ port: 0 });`,
});
let main: string;

// npm would compile SQLite again, so the package is unpacked by hand, beside links to the dependencies that it names.
beforeAll(() => {
  const installed = join(cwd, 'node_modules/bread-admin');
  const packed = execSync('npm pack --ignore-scripts --json --pack-destination . "$SOURCE"', {
    cwd,
    env: { ...process.env, SOURCE: resolve('.') },
    encoding: 'utf8',
  });
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', JSON.parse(packed)[0].filename, '-C', installed, '--strip-components=1'], { cwd });
  const { dependencies, bin } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true });
    symlinkSync(resolve('node_modules', name), join(cwd, 'node_modules', name));
  }
  main = join(installed, bin['bread-admin']);
});

async function serve(args) {
  const server = await startCli(args, { cwd, main });
  onTestFinished(async () => void (await server.stop()));
  return (path) => fetch(server.url + path);
}

test('the command runs as a program', () => {
  expect(execFileSync(main, ['--version'], { encoding: 'utf8' })).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test("it serves a user's managers with its own templates, assets, catalogues and reader process", async () => {
  const get = await serve(['serve', '--db', await sqlite.create(MUSIC_SQL), '--locale', 'fr']);
  const page = await (await get('/data/Album?sort=price')).text();
  expect(page).toContain('Miles Davis');
  expect(page).toContain('Ajouter');
  const sheet = await get(/href="(\/assets\/[^"]+\.css)"/.exec(page)?.[1]);
  expect(sheet.headers.get('content-type')).toContain('text/css');
  expect(await (await get('/data/Album/-/export?_bread_format=csv')).text()).toContain('Kind of Blue');
});

test('it serves the demo', async () => {
  const get = await serve(['demo']);
  expect(await (await get('/data/Movie')).text()).toContain('Metropolis');
});

test("its types accept a user's project, and catch a misspelt property in it", () => {
  const wrong = MUSIC_PROJECT['managers/AlbumManager.ts'].replace('price:', 'prise:');
  writeFileSync(join(cwd, 'managers/_wrong.ts'), wrong);
  const { stdout } = spawnSync(resolve('node_modules/.bin/tsc'), { cwd, encoding: 'utf8' });
  expect(stdout.trimEnd().split('\n')).toEqual([expect.stringMatching(/^managers\/_wrong\.ts.*'prise'/)]);
});
