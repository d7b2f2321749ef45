import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { engines, sqlite } from '../support/engines.js';
import { folderWith } from '../support/folders.js';
import { MUSIC_PROJECT, MUSIC_SQL } from './music.js';

async function check(files, engine = sqlite) {
  return runCli(['check', '--db', await engine.create(MUSIC_SQL)], { cwd: folderWith({ ...MUSIC_PROJECT, ...files }) });
}

test.each(engines)('a sound project passes on $name', async (engine) => {
  expect(await check({}, engine)).toEqual({ status: 0, stdout: 'No mistakes in 2 managers.\n', stderr: '' });
});

test('mistakes in declarations are reported together, each with its place', async () => {
  const manager = MUSIC_PROJECT['managers/AlbumManager.ts'].replace("'money'", "'mony'").replace("'Artist'", "'Artst'");
  const { status, stderr } = await check({ 'managers/AlbumManager.ts': manager });
  expect(stderr).toMatch(/AlbumManager\.properties\.price.*Did you mean "money"/);
  expect(stderr).toMatch(/AlbumManager\.properties\.artistId.*Did you mean "Artist"/);
  expect(status).toBe(1);
});

test('every file that cannot be loaded is named, with no stack trace', async () => {
  const { status, stderr } = await check({
    'managers/AManager.ts': 'export class {',
    'managers/BManager.ts': "import '../models/Gone.js';",
    'managers/CManager.ts': 'class CManager {}',
  });
  expect(stderr.trimEnd().split('\n')).toEqual([
    expect.stringMatching(/managers.AManager\.ts:1/),
    expect.stringMatching(/managers.BManager\.ts.*Gone\.js/),
    expect.stringMatching(/managers.CManager\.ts exports no class that extends BreadManager/),
  ]);
  expect(status).toBe(1);
});

test('helpers, tests and a shared base class may lie among the managers', async () => {
  const { stdout } = await check({
    'managers/format.ts': 'export const digits: number = 2;',
    'managers/AlbumManager.test.ts': "throw new Error('A test was loaded.');",
    'managers/BaseManager.ts': `import { BreadManager } from 'bread-admin/model';
      export abstract class BaseManager<M> extends BreadManager<M> {}`,
    'managers/AlbumManager.ts': `import { BaseManager } from './BaseManager.js';
      ${MUSIC_PROJECT['managers/AlbumManager.ts'].replace('extends BreadManager', 'extends BaseManager')}`,
  });
  expect(stdout).toBe('No mistakes in 2 managers.\n');
});

test("a mistake in the project's routes.json is reported", async () => {
  const { status, stderr } = await check({ 'routes.json': '[{ "path": "/all", "action": "brows" }]' });
  expect(stderr).toContain('Did you mean "browse"?');
  expect(status).toBe(1);
});
