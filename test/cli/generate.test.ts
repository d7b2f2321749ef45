import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { className, propertyName } from '../../app/cli/generate/identifiers.js';
import { Project } from '../../app/cli/Project.js';
import { BreadDatabase } from '../../app/model/index.js';
import { runCli } from '../support/cli.js';
import { engines, postgres, sqlite } from '../support/engines.js';
import { folderWith } from '../support/folders.js';
import { MUSIC_SQL } from './music.js';

const SHOP = `
  create table people (id SERIAL_KEY, first_name text not null, last_name text, boss integer references people);
  create table friends (person_id integer not null references people, friend_id integer not null references people,
    primary key (person_id, friend_id));
  create table categories (code text primary key, slug text unique, photo BYTES);
  create table orders (id SERIAL_KEY, "BuyerID" integer references people, seller_id integer references people,
    slug text references categories (slug), state text default 'new' check (state in ('new', 'it''s \\ "late"')),
    total numeric(8, 2), serial_number bigint, paid boolean, placed date, extra json);
  create table "Order Lines" (order_id integer references orders, line integer, qty integer,
    twice integer generated always as (qty * 2) stored, primary key (order_id, line));
  create table returns (id SERIAL_KEY, order_id integer, line integer, foreign key (order_id, line) references "Order Lines");
  create table breads (id SERIAL_KEY, "constructor" text, "__proto__" text, get_title text, "2nd" text, "%" text,
    unit_price integer, "Unit Price" integer, "größe" text, "a'b
c" text);
  create table bread (note text);
  create view orders_by_state as select state, count(*) as n from orders group by state;
  insert into people (first_name, boss) values ('Sample A', null), ('Sample B', 1);
  insert into friends values (1, 2);
  insert into categories values ('x/y', 'xy', null);
  insert into orders ("BuyerID", seller_id, slug, total, serial_number, paid, placed, extra)
    values (1, 2, 'xy', 9.5, 9007199254740993, true, '2024-02-29', '{"a": 1}');
  insert into "Order Lines" (order_id, line, qty) values (1, 1, 3);
  insert into returns (order_id, line) values (1, 1);
  insert into breads values (1, 'a', 'b', 'c', 'd', 'e', 6, 7, 'h', 'i');
  insert into bread values ('no key');`;

async function open(target, options) {
  const db = await BreadDatabase.open(target, options);
  onTestFinished(() => db.close());
  return db;
}

async function contents(db) {
  const tables = {};
  for (const { manager, table, fields } of db.mappings) {
    const records = await manager.getList();
    tables[table.id] = records.map((record) => fields.map((field) => [field.column.name, record[field.name]]));
  }
  return tables;
}

describe.each(engines)('what is generated on $name', (engine) => {
  const paths = { 'bread-admin/model': [resolve('dist/model/index.d.ts')] };
  const options = { module: 'nodenext', strict: true, noImplicitOverride: true, noUnusedLocals: true, noEmit: true };
  const cwd = folderWith({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...options, skipLibCheck: true, paths } }),
  });
  let target;
  let managers;

  beforeAll(async () => {
    target = await engine.create(SHOP);
    expect(await runCli(['generate', target], { cwd })).toMatchObject({ status: 0, stderr: '' });
    managers = await new Project(cwd).loadManagers();
  });

  test('compiles', () => {
    const compiled = spawnSync(resolve('node_modules/.bin/tsc'), { cwd, encoding: 'utf8' });
    expect(compiled).toMatchObject({ status: 0, stdout: '' });
  });

  test('passes the checks, and gives the same rows as discovery', async () => {
    const generated = await contents(await open(target, { managers }));
    expect(Object.keys(generated)).toHaveLength(9);
    expect(generated).toEqual(await contents(await open(target, { discover: true })));
  });

  test('has each relationship under a readable name', async () => {
    const db = await open(target, { managers });
    const person = await db.manager('Person').get(1, { with: ['friends', 'ordersByBuyer', 'ordersBySeller'] });
    expect(person).toMatchObject({
      friends: [{ firstName: 'Sample B' }],
      ordersByBuyer: [{ id: 1 }],
      ordersBySeller: [],
    });
    const returned = await db.manager('Return').get(1, { with: { orderLine: { order: ['slugRecord'] } } });
    expect(returned).toMatchObject({ orderLine: { twice: 6, order: { slugRecord: { code: 'x/y' } } } });
  });

  test('leaves defaults to the database, and requires what it cannot do without', async () => {
    const db = await open(target, { managers });
    expect(await db.manager('Person').add({ firstName: 'Sample C' })).toMatchObject({ id: 3 });
    await expect(db.manager('Person').add({})).rejects.toThrow('firstName: This field is required.');
    const orders: any = db.managers.find((manager) => manager.tableName === 'orders');
    expect(await orders.add({ buyerId: 1 })).toMatchObject({ state: 'new' });
  });
});

test('a table in another schema is named with it', async () => {
  const target = await postgres.create('create schema sales; create table sales.leads (id SERIAL_KEY)');
  const cwd = folderWith();
  await runCli(['generate', target, '--schema', 'sales'], { cwd });
  expect(readFileSync(join(cwd, 'managers/SalesLeadManager.ts'), 'utf8')).toContain("tableSchema = 'sales'");
  expect((await runCli(['check', '--db', target], { cwd })).stdout).toBe('No mistakes in 1 manager.\n');
});

test('a changed file is overwritten only with --force', async () => {
  const args = ['generate', await sqlite.create(MUSIC_SQL), folderWith()];
  const [edited, missing] = ['Album', 'Artist'].map((name) => join(args[2], 'models', `${name}.ts`));
  await runCli(args);
  const original = readFileSync(edited, 'utf8');
  writeFileSync(edited, 'mine');
  rmSync(missing);
  const state = () => [readFileSync(edited, 'utf8'), existsSync(missing)];

  expect(await runCli(args)).toMatchObject({ status: 1, stderr: expect.stringContaining(edited) });
  expect(state()).toEqual(['mine', false]);
  await runCli([...args, '--keep']);
  expect(state()).toEqual(['mine', true]);
  await runCli([...args, '--force']);
  expect(state()).toEqual([original, true]);
});

test("a manager in JavaScript counts as the user's file, and gets no twin", async () => {
  const cwd = folderWith({ 'managers/AlbumManager.js': 'mine' });
  const args = ['generate', await sqlite.create(MUSIC_SQL)];
  expect((await runCli(args, { cwd })).stderr).toContain('AlbumManager.js');
  await runCli([...args, '--keep'], { cwd });
  expect(readdirSync(join(cwd, 'managers'))).toEqual(['AlbumManager.js', 'ArtistManager.ts', 'LedgerManager.ts']);
});

test('a broken view is left out with its reason', async () => {
  const cwd = folderWith();
  const target = await sqlite.create('create table notes (body text); create view lost as select * from gone');
  const result = await runCli(['generate', target], { cwd });
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/Left out lost.*gone/) });
  expect(readdirSync(join(cwd, 'models'))).toEqual(['Note.ts']);
});

test('names in any style become those of code', () => {
  const tables = ['categories', 'Order Details', 'addresses', 'order_statuses', 'news', 'movies', 'BOXES', '2024'];
  expect(tables.map((table) => className(table, true)).join(' ')).toBe(
    'Category OrderDetail Address OrderStatus News Movie Box Table2024',
  );
  const columns = ['CustomerID', 'unit_price', 'HTMLBody', 'ZIP', 'net.kg', '1st', '?', 'année'];
  expect(columns.map(propertyName).join(' ')).toBe('customerId unitPrice htmlBody zip netKg column1st column année');
});
