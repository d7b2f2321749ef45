import { sql } from 'kysely';
import { beforeAll, describe, expect, it } from 'vitest';
import { engines } from '../support/engines.js';
import { connect, schemaOf, series } from './connect.js';

const SCHEMA = `create table parent (b text, a integer, primary key (a, b));
  create table "odd ""name" (id SERIAL_KEY, a integer, b text, price numeric(6, 2) not null default 4.99,
    size varchar(5) default 'it''s' check (size in ('s', 'it''s')), level integer default -1 check (level is null or level in (-1, 2)),
    twice integer generated always as (a * 2) stored, day date, at timestamp default current_timestamp, yes boolean default true,
    data BYTES, doc json, ratio real check (ratio in (1, 2) or a > 0),
    foreign key (a, b) references parent on delete cascade);
  create unique index plain on "odd ""name" (b, a);
  create unique index mixed on "odd ""name" (a, lower(b));
  create index partial on "odd ""name" (day) where a > 0;
  create view seen as select a from parent;
  create table _bread_own (n integer);
  create table words (word text, data BYTES);
  insert into words (word) values ('p_q'), ('pxq'), ('9%'), ('99'), ('Äpfel'), ('apfel'), ('a\\b'), ('É.[x]*'), ('ÉA[x]'), (null)`;

describe.each(engines)('the $name engine', (engine) => {
  let target: string;
  beforeAll(async () => {
    target = await engine.create(SCHEMA);
  });

  it('reads tables, keys and indexes', async () => {
    const tables = await schemaOf(connect(target));
    expect(tables.parent).toMatchObject({ kind: 'table', schema: null, hidden: false, primaryKey: ['a', 'b'] });
    expect(tables.seen).toMatchObject({ kind: 'view', primaryKey: [], columns: [{ name: 'a', kind: 'int' }] });
    expect(tables._bread_own.hidden).toBe(true);
    const { foreignKeys, indexes } = tables['odd "name'];
    expect(foreignKeys).toMatchObject([
      { columns: ['a', 'b'], table: 'parent', foreignColumns: ['a', 'b'], onDelete: 'cascade' },
    ]);
    expect(indexes.map((index) => `${index.columns} ${index.unique}`).sort()).toEqual([
      'a false',
      'b,a true',
      'id true',
    ]);
  });

  it('reads types, defaults and choices', async () => {
    const { columns } = (await schemaOf(connect(target)))['odd "name'];
    expect(Object.fromEntries(columns.map((column) => [column.name, column]))).toMatchObject({
      id: { kind: 'int', autoKey: true, nullable: false },
      a: { autoKey: false, nullable: true, default: null, choices: null },
      price: { kind: 'decimal', scale: 2, nullable: false },
      size: { kind: 'text', default: { value: "it's" }, choices: ['s', "it's"] },
      level: { default: { value: -1n }, choices: [-1n, 2n] },
      twice: { generated: true, default: null },
      day: { kind: 'date' },
      at: { kind: 'datetime', default: { sql: expect.stringMatching(/current_timestamp/i) } },
      yes: { kind: 'bool', default: { value: 1n } },
      data: { kind: 'blob' },
      doc: { kind: 'json' },
      ratio: { kind: 'float', choices: null },
    });
    expect(columns.find((column) => column.name === 'at')?.default).not.toHaveProperty('value');
  });

  it('changes its schema version with the schema, and not with the rows', async () => {
    const db = connect(await engine.create('create table t (a integer)'));
    const { ask, engine: dialect } = db.session;
    const versions = new Set([await dialect.schemaVersion(ask)]);
    await db.performScript('insert into t values (1)');
    expect(versions.has(await dialect.schemaVersion(ask))).toBe(true);
    const changes = [
      'alter table t add b text',
      'alter table t rename b to c',
      'create index i on t (a)',
      'alter table t rename to "U"',
    ];
    for (const change of changes) {
      await db.performScript(change);
      versions.add(await dialect.schemaVersion(ask));
    }
    expect(versions.size).toBe(5);
    expect([await dialect.hasTable(ask, 'U'), await dialect.hasTable(ask, 't')]).toEqual([true, false]);
  });

  it('estimates rows only from statistics', async () => {
    const db = connect(await engine.create(`create table t (n integer primary key); insert into t ${series(40)}`));
    const { ask, engine: dialect } = db.session;
    const { t } = await schemaOf(db);
    expect(await dialect.estimateRows(ask, t)).toBeNull();
    await db.performScript('analyze t');
    expect(await dialect.estimateRows(ask, t)).toBe(40);
  });

  it.each([
    ['p_q', 'anywhere', ['p_q']],
    ['9%', 'anywhere', ['9%']],
    ['äPFEL', 'anywhere', ['Äpfel']],
    ['\\', 'anywhere', ['a\\b']],
    ['é.[X]*', 'start', ['É.[x]*']],
    ['pf', 'start', []],
    ['AP', 'start', ['apfel']],
    ['p\0', 'anywhere', []],
  ] as const)('matches %j (%s) literally and in any case', async (text, where, found) => {
    const db = connect(target);
    const condition = db.session.engine.matchText(sql.ref('word'), text, where);
    expect(await db.fetchColumn(sql`select word from words where ${condition}`)).toEqual(found);
  });

  it('previews the start of a text and the size of bytes', async () => {
    const db = connect(await engine.create('create table t (word text, data BYTES)'));
    await db.perform('insert into t values (?, ?), (null, null)', ['é'.repeat(999), Buffer.alloc(1234)]);
    const previews = (await schemaOf(db)).t.columns.map((one) => db.session.engine.preview(sql.ref(one.name), one));
    expect(await db.fetchArrays(sql`select ${sql.join(previews)} from t`)).toEqual([
      ['é'.repeat(300), Buffer.from('1234')],
      [null, null],
    ]);
  });
});
