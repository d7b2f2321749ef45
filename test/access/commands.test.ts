import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.js';
import { engines, sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';

const SCHEMA = 'create table notes (id SERIAL_KEY, title text)';

describe.each(engines)('the user and token commands on $name', (engine) => {
  it('manage who can use a running server', async () => {
    const site = await openSite(engine.create(SCHEMA));
    const run = async (line, input = '') => {
      const { status, stdout, stderr } = await runCli([...line.split(' '), '--db', site.target], { input });
      expect(status, stderr).toBe(0);
      return stdout;
    };
    await run('user add ann --role editor', '\uFEFFthe first password\r\n');
    expect((await site.post('/login', { name: 'ann', password: 'the first password' })).status).toBe(303);
    const bearer = { authorization: `Bearer ${(await run('token add ann --label backup --days 30')).trim()}` };
    await run('user passwd ann', Buffer.from('\uFEFFthe sécond password\r\n', 'utf16le'));
    expect((await site.get('/')).status).toBe(303);
    expect((await site.post('/login', { name: 'ann', password: 'the sécond password' })).status).toBe(303);

    await run('user role ann viewer');
    expect((await site.get('/', bearer)).page.text).toContain('ann (viewer)');
    const [users, tokens] = await Promise.all([run('user list'), run('token list')]);
    expect(users).toMatch(/^ann +viewer +\d{4}-/m);
    expect(tokens).toMatch(/^1 +ann +\S+ +\d{4}-\S+ +backup$/m);
    await run('token remove 1');
    expect((await site.get('/', bearer)).status).toBe(401);
    expect(await run('user remove ann')).toContain('sign-in is still on');
    expect((await site.get('/')).status).toBe(303);
  });
});

describe('user add', () => {
  it('refuses a misspelt role and a short password, adding no table, and takes a role from roles.json', async () => {
    const site = await openSite(sqlite.create(SCHEMA));
    const cwd = dirname(site.target);
    const add = (role, input) => runCli(['user', 'add', 'ann', '--db', site.target, '--role', role], { input, cwd });
    const [misspelt, short] = await Promise.all([add('edtor', 'long enough'), add('editor', 'short')]);
    expect(misspelt).toMatchObject({ status: 1, stderr: expect.stringContaining('Did you mean "editor"?') });
    expect(short).toMatchObject({ status: 1, stderr: expect.stringContaining('8 to 1,000 characters') });
    expect(await site.db.locator.getWrite().fetchColumn('select name from sqlite_schema')).toEqual(['notes']);
    writeFileSync(join(cwd, 'roles.json'), '{ "support": { "notes": ["read"] } }');
    expect((await add('support', 'long enough')).status).toBe(0);
  });
});
