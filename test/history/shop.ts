import { afterAll } from 'vitest';
import { recordChange } from '../../app/history/recordChange.js';
import { startHistory } from '../../app/history/startHistory.js';
import { undoChange } from '../../app/history/undo/undoChange.js';
import { BreadDatabase } from '../../app/model/BreadDatabase.js';
import type { TestEngine } from '../support/engines.js';

export const SHOP = `
  create table teams (id SERIAL_KEY, name text not null unique, city text, logo BYTES);
  create table tags (id SERIAL_KEY, name text);
  create table players (id SERIAL_KEY, name text, team_id integer not null references teams on delete cascade);
  create table fans (id SERIAL_KEY, name text, team_id integer references teams on delete set null);
  create table team_tags (
    team_id integer references teams on delete cascade, tag_id integer references tags, primary key (team_id, tag_id));
  create table codes (code text primary key, label text);
  insert into teams (name, city) values ('Reds', 'Oslo'), ('Blues', 'Rome');
  insert into tags (name) values ('old'), ('loud');
  insert into players (name, team_id) values ('Ann', 1), ('Bo', 1), ('Cy', 2);
  insert into fans (name, team_id) values ('Di', 1), ('Ed', 2);
  insert into team_tags values (1, 2), (2, 1), (1, 1);
  insert into codes values ('a', 'first');
`;

const opened: BreadDatabase[] = [];
afterAll(() => Promise.all(opened.map((db) => db.close())));

/** Every row of the user's tables, with storage classes and row numbers. */
export async function dump(db: BreadDatabase) {
  const all = {};
  for (const { table } of db.mappings) {
    const sql = `select *${table.rowId ? `, ${table.rowId} as _n` : ''} from "${table.name}" order by 1, 2`;
    all[table.name] = (await db.connection.session.run({ sql, parameters: [] }, { exact: true })).rows;
  }
  return all;
}

export async function openShop(engine: TestEngine, sql = SHOP, managers = []) {
  const db = await BreadDatabase.open(await engine.create(sql), { discover: true, managers });
  opened.push(db);
  await startHistory(db);
  const change = async (work) => (await recordChange(db, work)).change as string;
  return {
    db,
    change,
    undo: (id: string) => undoChange(db, id),
    add: (model, values) => change(() => db.manager(model).addMany([values].flat(), { keepKeys: true })),
    remove: (model, key) => change(() => db.manager(model).delete(key)),
    edit: (model, key, values) => change(() => edit(db, model, key, values)),
    value: (query: string) => db.connection.fetchValue(query),
  };
}

export async function edit(db: BreadDatabase, model: string, key, values) {
  const manager = db.manager(model);
  await manager.update(Object.assign((await manager.get(key)) as any, values));
}
