import { sql } from 'kysely';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Effort } from '../../app/db/Driver.js';
import { ConstraintError, SchemaError, TimeLimitError } from '../../app/db/errors.js';
import { engines } from '../support/engines.js';
import { collect, connect, failure, series } from './connect.js';

const SCHEMA = `create table p (id integer primary key, "A b" text, c text, need text not null default '',
    qty integer constraint positive check (qty > 0), unique ("A b", c));
  create table child (p integer references p on delete restrict);
  insert into p (id, "A b", c) values (1, 'x', 'y'); insert into child values (1)`;

describe.each(engines)('refusals by $name', (engine) => {
  let target: string;
  beforeAll(async () => {
    target = await engine.create(SCHEMA);
  });

  it.each([
    ['insert into p (id) values (1)', { kind: 'unique', table: 'p', columns: ['id'] }],
    [`insert into p (id, "A b", c) values (2, 'x', 'y')`, { kind: 'unique', table: 'p', columns: ['A b', 'c'] }],
    ['update p set need = null', { kind: 'notNull', table: 'p', columns: ['need'] }],
    ['update p set qty = 0', { kind: 'check', constraint: 'positive' }],
    ['insert into child values (9)', { kind: 'foreignKey' }],
    ['delete from p', { kind: 'foreignKey' }],
    ["insert into p (id) values ('one')", { kind: 'value' }],
  ])('says what %s violates', async (statement, violation) => {
    const error = await failure(connect(target).perform(statement));
    expect(error).toBeInstanceOf(ConstraintError);
    expect(error.violation).toMatchObject(violation);
  });

  it('tells a missing table or column from other errors, also in a stream', async () => {
    const db = connect(target);
    await expect(db.perform('select nope from p')).rejects.toThrow(SchemaError);
    await expect(collect(db.yieldAll('select 1 from nope'))).rejects.toThrow(SchemaError);
    expect((await failure(db.perform('selec'))).name).toBe('DatabaseError');
  });

  it.each<Effort>(['watched', 'heavy', 'glance'])(
    'stops an endless %s read, and answers others meanwhile',
    async (effort) => {
      const db = connect(target, { timeLimit: effort === 'glance' ? 600_000 : 400, lockTimeout: 2000 });
      const { session } = db;
      const endless = sql`select count(*) from p, (${sql.raw(series(2e9))}) s where ${session.engine.watch ?? sql`true`}`;
      const stopped = failure(session.run(session.compile(endless), { effort }));
      expect(await db.fetchValue('select count(*) from p')).toBe(1);
      expect(await stopped).toBeInstanceOf(TimeLimitError);
      // A read that was still running would hold a lock that this needs.
      await db.performScript('alter table p add column extra text; alter table p drop column extra');
    },
  );

  it('gives the same values from a slow read as from a quick one', async () => {
    const { session } = connect(target);
    const query = session.compile('select id, c, qty from p where id = ?', [1]);
    expect((await session.run(query, { effort: 'heavy', exact: true })).rows).toEqual([[1n, 'y', null]]);
    await expect(session.run(session.compile('select nope from p'), { effort: 'heavy' })).rejects.toThrow(SchemaError);
  });
});
