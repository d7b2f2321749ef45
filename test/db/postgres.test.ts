import { inspect } from 'node:util';
import fc from 'fast-check';
import { sql } from 'kysely';
import pg from 'pg';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { PrivilegeError, TimeLimitError, UnavailableError } from '../../app/db/errors.js';
import { postgres } from '../support/engines.js';
import { collect, connect, failure, schemaOf } from './connect.js';

const SCHEMA = `create type mood as enum ('sad', 'it''s fine');
  create domain size as varchar(3) not null default 's' check (value in ('s', 'm')); create domain shirt as size;
  create type pair as (a int, b int);
  create table kinds (id serial primary key, small smallint, big bigint generated always as identity, mood mood default 'sad',
    shirt shirt, tags text[], docs json[], doc json, bin jsonb, uid uuid, exact numeric, price numeric(5, 2), x real,
    y double precision, day date, clock time, wall timestamp, instant timestamptz, span interval, spot point, pair pair,
    yes boolean, data bytea, code char(4), words tsvector);
  create table events (id int primary key) partition by range (id);
  create table events_low partition of events for values from (0) to (10);
  create table notes (event int references events on delete set null); create table old_notes () inherits (notes);
  create materialized view totals as select 1 as n;
  create schema sales; create table sales.orders (kind int references kinds);
  create function refuse() returns trigger language plpgsql as $$ begin raise 'Closed today'; end $$;
  create trigger refuse before insert on sales.orders execute function refuse()`;

let url: string;
beforeAll(async () => {
  url = await postgres.create(SCHEMA);
  const name = new URL(url).pathname.slice(1);
  const db = new pg.Client(url);
  await db.connect();
  await db.query(`alter database ${name} set datestyle = 'German'; alter database ${name} set timezone = 'Asia/Tokyo';
    alter database ${name} set extra_float_digits = -5; alter database ${name} set bytea_output = escape`);
  await db.end();
});

it('reads the types that SQLite lacks', async () => {
  const { kinds } = await schemaOf(connect(url));
  expect(Object.fromEntries(kinds.columns.map((column) => [column.name, column]))).toMatchObject({
    id: { autoKey: true },
    big: { autoKey: true, generated: false },
    mood: { kind: 'other', choices: ['sad', "it's fine"], default: { value: 'sad' }, comparable: true },
    shirt: {
      kind: 'text',
      declaredType: 'character varying(3)',
      nullable: false,
      choices: ['s', 'm'],
      default: { value: 's' },
      comparable: true,
    },
    tags: { kind: 'other', comparable: true },
    docs: { kind: 'other', comparable: false },
    doc: { kind: 'json', comparable: false },
    bin: { kind: 'json', comparable: true },
    uid: { kind: 'uuid' },
    exact: { scale: null, rounding: null },
    price: { scale: 2, rounding: 'scale' },
    wall: { zoned: false },
    instant: { zoned: true },
    spot: { kind: 'other', comparable: false },
  });
  expect(kinds.fullText).toEqual({ table: 'kinds', key: 'words', columns: [] });
});

it('can order, search and preview a column of any type', async () => {
  const db = connect(url);
  const { engine } = db.session;
  for (const column of (await schemaOf(db)).kinds.columns) {
    const value = sql.ref(column.name);
    const query = sql`select ${engine.preview(value, column)} from kinds
      where ${engine.matchText(value, 'absent', 'start')} order by ${engine.comparable(value, column)}`;
    expect(await db.fetchAll(query)).toEqual([]);
  }
});

it('hides partitions and the schemas that were not chosen', async () => {
  expect(await schemaOf(connect(url))).toMatchObject({
    events: { hidden: false, primaryKey: ['id'] },
    events_low: { hidden: true },
    notes: { foreignKeys: [{ table: 'events', onDelete: 'setNull' }] },
    old_notes: { hidden: false, columns: [{ name: 'event' }] },
    totals: { kind: 'view' },
    'sales.orders': { schema: 'sales', hidden: true, foreignKeys: [{ table: 'kinds' }] },
  });
  const chosen = Object.values(await schemaOf(connect(url, { schemas: ['sales'] }))).filter((table) => !table.hidden);
  expect(chosen.map((table) => table.id)).toEqual(['sales.orders']);
  await expect(schemaOf(connect(url, { schemas: ['sale'] }))).rejects.toThrow('Did you mean "sales"?');
});

it('gives values as exact text, whatever the defaults of the database', async () => {
  const values = {
    big: 2n ** 62n + 1n,
    exact: '0.12345678901234567890123',
    y: '0.30000000000000004',
    day: '2024-02-29',
    wall: '2024-03-31 02:30:00.123456',
    instant: '2024-03-31 02:30:00.000001+00',
    doc: '{ "n": 12345678901234567890 }',
    tags: '{a,"b c",NULL}',
    yes: 0n,
    data: Buffer.from([0, 92, 200]),
  };
  const { session } = connect(url);
  const names = Object.keys(values).join();
  const insert = `insert into kinds (${names}) overriding system value values (?) returning ${names}`;
  const { rows } = await session.run(session.compile(insert, [Object.values(values)]), { exact: true });
  expect(rows).toEqual([Object.values(values)]);
});

it('sends a key only if the type of its column can read it', async () => {
  const db = connect(url);
  const { engine } = db.session;
  const names = [
    'id',
    'small',
    'mood',
    'shirt',
    'bin',
    'uid',
    'exact',
    'x',
    'y',
    'day',
    'clock',
    'instant',
    'yes',
    'data',
  ];
  const columns = (await schemaOf(db)).kinds.columns.filter((column) => names.includes(column.name));
  const awkward = [
    'abc',
    '',
    'a\0',
    '1',
    1n,
    40_000n,
    2n ** 40n,
    1.5,
    '1e60',
    '1e-400',
    '2023-02-29',
    '0000-01-01',
    '2024-01-01 25:00',
    '24:00:01',
    Buffer.from([255]),
  ];
  const random = fc.sample(fc.stringMatching(/^[-\d.:e ]{1,10}$/), { seed: 5, numRuns: 60 });
  for (const column of columns) {
    for (const value of [...awkward, ...random]) {
      const key = engine.keyValue(value, column);
      if (key !== null) await db.perform(sql`select 1 from kinds where ${sql.ref(column.name)} = ${key}`);
    }
  }
  const kept = {
    small: -32_768n,
    mood: 'sad',
    x: '1e-07',
    day: '0001-02-29 BC',
    instant: '2024-02-29 10:00:00.5+00',
    yes: 1n,
  };
  for (const column of columns.filter((one) => one.name in kept)) {
    expect(engine.keyValue(kept[column.name], column)).toBe(kept[column.name]);
  }
});

it('finds the column of a value that it cannot read, and passes on the words of a trigger', async () => {
  const db = connect(url);
  const inserted = await failure(
    db.builder
      .insertInto('kinds')
      .values([
        { small: 1, span: '1 day' },
        { small: 2, span: 'soon' },
      ])
      .execute(),
  );
  expect(inserted.violation).toEqual({ kind: 'value', columns: ['span'] });
  const updated = await failure(db.builder.updateTable('kinds').set({ x: 1, small: 99_999 }).execute());
  expect(updated.violation).toEqual({ kind: 'value', columns: ['small'] });
  expect(await failure(db.perform('insert into sales.orders values (null)'))).toMatchObject({
    message: 'Closed today',
    violation: { kind: 'rule' },
  });
});

it.each(['english', 'simple'])('searches a %s text vector by the start of each word', async (configuration) => {
  const db = connect(url);
  const value = sql`to_tsvector(${configuration}::regconfig, 'The running foxes')`;
  const finds = (...words: string[]) =>
    db.fetchValue(sql`select ${db.session.engine.matchWords({ value, table: null }, words)}`);
  expect([await finds('the', 'Running', 'fo'), await finds('fox', 'cat'), await finds("a'\\ & !")]).toEqual([
    true,
    false,
    false,
  ]);
});

it('does not report as committed a transaction that an error has ended', async () => {
  const db = connect(url);
  const swallowing = db.transaction(() => db.perform('select 1 / 0').catch(() => {}));
  await expect(swallowing).rejects.toThrow('rolled back by an earlier error');
});

it('limits the time of statements in a transaction, but not of scripts and streams', async () => {
  const db = connect(url, { timeLimit: 100, poolSize: 1 });
  const slow = 'select 1 from pg_sleep(0.15)';
  await db.performScript(slow);
  expect(await collect(db.yieldColumn(slow))).toEqual([1]);
  let scripted = false;
  const error = await failure(
    db.transaction(async () => {
      await db.performScript(slow);
      scripted = true;
      await db.perform(slow);
    }),
  );
  expect([scripted, error.constructor]).toEqual([true, TimeLimitError]);
});

it('holds no more connections than its pool size, and replaces one that is cut off', async () => {
  const db = connect(url, { poolSize: 2 });
  const backends = await Promise.all(Array.from({ length: 12 }, () => db.fetchValue('select pg_backend_pid()')));
  expect(new Set(backends).size).toBe(2);
  await expect(db.transaction(() => db.perform('select pg_terminate_backend(pg_backend_pid())'))).rejects.toThrow(
    UnavailableError,
  );
  expect(await Promise.all([1, 2, 3].map(() => db.fetchValue('select 1')))).toEqual([1, 1, 1]);
});

it('keeps a connection for quick statements however many streams are open', async () => {
  const db = connect(url, { poolSize: 3 });
  const streams = Array.from({ length: 4 }, () => db.yieldColumn('select generate_series(1, 100)'));
  const started = streams.map((stream) => stream.next());
  await Promise.all(started.slice(0, 2));
  expect(await db.fetchValue('select 1')).toBe(1);
  expect(await Promise.all(streams.map(async (stream) => (await collect(stream)).length))).toEqual([99, 99, 99, 99]);
});

it('says when the role may not read a table', async () => {
  const db = connect(url, { onConnect: ['set role pg_monitor'] });
  await expect(db.perform('select 1 from kinds')).rejects.toThrow(PrivilegeError);
  expect((await schemaOf(db)).kinds.primaryKey).toEqual(['id']);
});

it.each(['s3cret', 's3cret/x', '12/s3cret', '12#s3cret'])(
  'keeps the password %s out of its errors',
  async (password) => {
    const { host, pathname } = new URL(url);
    const error = await failure(connect(`postgres://postgres:${password}@${host}${pathname}`).perform('select 1'));
    expect(error.message).toMatch(/password authentication failed|URL is not valid/);
    expect(inspect(error, { depth: 9 })).not.toContain('s3cret');
  },
);

it('does not fall back to a plain connection when TLS is asked for', async () => {
  await expect(connect(url, { tls: true }).perform('select 1')).rejects.toThrow('does not support SSL');
});

it('works on a lent pool or client, and leaves it open with its own settings', async () => {
  const client = new pg.Client(url);
  await client.connect();
  for (const handle of [new pg.Pool({ connectionString: url, max: 1 }), client]) {
    onTestFinished(() => handle.end());
    const db = connect(handle);
    expect(await Promise.all([1, 2].map((n) => db.transaction(() => db.fetchValue('select ?::int', [n]))))).toEqual([
      1, 2,
    ]);
    expect(await collect(db.yieldColumn('select n from totals'))).toEqual([1]);
    await db.close();
    expect((await handle.query('show timezone')).rows).toEqual([{ TimeZone: 'Asia/Tokyo' }]);
  }
});
