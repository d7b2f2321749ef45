import { readFileSync } from 'node:fs';
import { BreadManager, BreadModel } from 'bread-admin/model';
import { openSite } from '../support/site.js';

export const ROUTES = JSON.parse(readFileSync(new URL('../../routes.json', import.meta.url), 'utf8'));

class Team extends BreadModel {}
class Person extends BreadModel {}
class Task extends BreadModel {}
class Safe extends BreadModel {}
class Visit extends BreadModel {}

const id = { type: 'int', primary: true };
const open = (type, more = {}) => ({ type, insert: true, update: true, ...more });
const isClerk = (user) => user.role === 'clerk';

class TeamManager extends BreadManager<any> {
  fetchClass = Team;
  tableName = 'teams';
  properties: any = { id, name: open('text'), code: open('text'), region: open('text') };
  getFieldAccess = (user): any => (isClerk(user) ? { code: 'hidden' } : {});
  getVisibleRows = (user): any => (isClerk(user) ? { region: 'north' } : null);
  allows = (user, permission) => !isClerk(user) || permission !== 'delete';
}

class PersonManager extends BreadManager<any> {
  fetchClass = Person;
  tableName = 'people';
  defaultOrderBy: any = { salary: 'desc' };
  properties: any = {
    id,
    name: open('text', { required: true }),
    region: open('text'),
    grade: open('text'),
    salary: open('int'),
    remark: open('multiline'),
    scan: open('blob'),
    photo: open('blob'),
    teamId: open('int', {
      column: 'team_id',
      foreignKey: { class: 'Team', fields: { name: 'team', code: 'teamCode' }, as: 'unit' },
    }),
    team: { type: 'text', foreign: { class: 'Team', field: 'name' } },
    teamCode: { type: 'text', foreign: { class: 'Team', field: 'code' } },
    safeId: open('int', { column: 'safe_id', foreignKey: { class: 'Safe' } }),
  };
  relationships: any = {
    tasks: { kind: 'oneToMany', class: 'Task', inline: true },
    visited: { kind: 'manyToMany', class: 'Team', through: 'Visit' },
  };
  availableFilters: any = { teamId: { source: 'list' }, salary: { source: 'range' }, remark: { source: 'text' } };
  getVisibleRows = (user): any => (isClerk(user) ? { region: 'north' } : null);
  getFieldAccess = (user): any =>
    isClerk(user) ? { salary: 'hidden', remark: 'hidden', scan: 'hidden', grade: 'readOnly' } : {};
  getCustomActions = (): any => [
    { name: 'shout', label: 'Shout', scope: 'record', run: (record) => this.shout([record]) },
    { name: 'shoutAll', label: 'Shout all', scope: 'bulk', run: (records) => this.shout(records) },
    {
      name: 'hire',
      label: 'Hire',
      scope: 'table',
      run: async () => void (await this.add({ name: 'New', region: 'north' })),
    },
  ];

  async shout(records) {
    for (const record of records) await this.update(Object.assign(record, { name: `${record.name}!` }));
  }
}

class TaskManager extends BreadManager<any> {
  fetchClass = Task;
  tableName = 'tasks';
  properties: any = {
    id,
    title: open('text'),
    cost: open('int'),
    shared: open('int'),
    personId: open('int', { column: 'person_id', foreignKey: { class: 'Person' } }),
  };
  getFieldAccess = (user): any => (isClerk(user) ? { cost: 'hidden' } : {});
  getVisibleRows = (user): any => (isClerk(user) ? { shared: 1 } : null);
}

class SafeManager extends BreadManager<any> {
  fetchClass = Safe;
  tableName = 'safes';
  properties: any = { id, name: open('text') };
}

class VisitManager extends BreadManager<any> {
  fetchClass = Visit;
  tableName = 'visits';
  properties: any = {
    personId: open('int', { primary: true, column: 'person_id', foreignKey: { class: 'Person' } }),
    teamId: open('int', { primary: true, column: 'team_id', foreignKey: { class: 'Team' } }),
  };
}

const SCHEMA = `
  create table teams (id SERIAL_KEY, name text, code text, region text);
  create table safes (id SERIAL_KEY, name text);
  create table people (id SERIAL_KEY, name text not null, region text, grade text, salary integer, remark text,
    scan BYTES, photo BYTES, team_id integer references teams, safe_id integer references safes);
  create table tasks (id SERIAL_KEY, title text, cost integer, shared integer,
    person_id integer references people on delete cascade);
  create table visits (person_id integer references people on delete cascade, team_id integer references teams,
    primary key (person_id, team_id))`;

const EVERYTHING = ['read', 'add', 'edit', 'delete', 'history', 'export', 'import'];

/**
 * An office whose clerks see only the north, and not all of that. All that is closed to them is made from `secret`
 * and `amount`. `as(role)` gives a visitor with that role.
 */
export async function openOffice(engine, secret = 'secret', amount = 1000) {
  const site = await openSite(engine.create(SCHEMA), {
    database: { managers: [TeamManager, PersonManager, TaskManager, SafeManager, VisitManager] },
    history: true,
    roles: { clerk: { '*': EVERYTHING, Safe: [] } },
    authenticate: ({ headers }) => {
      const role = /role=(\w+)/.exec(headers.cookie ?? '')?.[1];
      return role ? { name: `The ${role}`, role } : null;
    },
  });
  const { db } = site;
  const add = (model, values) => db.manager(model).add(values);
  const change = async (model, key, values) =>
    db.manager(model).update(Object.assign(await db.manager(model).get(key), values));
  await db.actAs({ name: 'The admin', role: 'admin' }, async () => {
    await add('Safe', { name: secret });
    await add('Team', { name: 'Lighthouse', code: secret, region: 'north' });
    await add('Team', { name: secret, code: secret, region: 'south' });
    const closed = { grade: 'B', remark: secret, scan: Buffer.from(secret), safeId: 1 };
    await add('Person', {
      ...closed,
      name: 'Ada',
      region: 'north',
      salary: amount,
      teamId: 1,
      photo: Buffer.from('a'),
    });
    await add('Person', { ...closed, name: 'Bo', region: 'north', salary: 5000, teamId: 2 });
    await add('Person', { ...closed, name: secret, region: 'south', teamId: 1, photo: Buffer.from(secret) });
    await add('Task', { title: 'Sweep', cost: amount, shared: 1, personId: 1 });
    await add('Task', { title: secret, cost: amount, shared: 0, personId: 2 });
    await add('Task', { title: 'Paint', cost: amount, shared: 1, personId: 3 });
    await change('Person', 1, { name: 'Ada L', remark: `${secret} again` });
    await change('Person', 3, { name: `${secret} again` });
    await add('Person', { ...closed, name: secret, region: 'south' });
    await add('Person', { ...closed, name: 'Gone', region: 'north', salary: amount });
    await db.manager('Person').delete(4);
    await db.manager('Person').delete(5);
    for (const teamId of [1, 2]) await add('Visit', { personId: 1, teamId });
  });
  return Object.assign(site, {
    as(role) {
      const visitor = site.visitor();
      visitor.cookies.role = role;
      return visitor;
    },
    /** Every row of every table that holds data or history. */
    async dump() {
      const tables = ['teams', 'safes', 'people', 'tasks', 'visits', '_bread_changes', '_bread_writes'];
      return Promise.all(tables.map((table) => db.connection.fetchAll(`select * from ${table} order by 1, 2`)));
    },
  });
}

/** Each address that a route's path gives with these values. A parameter with no values fails the test. */
export function addresses(path: string, values: Record<string, string[]>): string[] {
  const [parameter, name = '*'] = /:(\w+)|\*/.exec(path) ?? [];
  if (!parameter) return [path];
  return values[name].flatMap((value) => addresses(path.replace(parameter, value), values));
}
