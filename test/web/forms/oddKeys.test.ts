import { describe, expect, test } from 'vitest';
import { engines } from '../../support/engines.js';
import { openSite } from '../../support/site.js';

/** A column's type, and two keys as SQL. At least one of them is changed by being shown and typed again. */
const KEYS = {
  sqlite: [
    ['uuid', "x'0f8fad5bd9cb469fa16570867728950e'", "'0F8FAD5B-D9CB-469F-A165-70867728950E'"],
    ['text', "''", "'~key:7'"],
    ['text', "'a' || char(10) || 'b'", "'a' || char(13, 10) || 'b'"],
    ['int', "'n/a'", '7'],
    ['datetime', "'2024-03-31T10:00:00Z'", "'2024-03-31T10:00:00.5+02:00'"],
  ],
  postgres: [
    ['timestamptz', "'2024-03-31 10:00:00.123456+02'", "'infinity'"],
    ['numeric', '1.500', "'NaN'"],
    ['bytea', "'\\x00ff2f'", "''"],
  ],
};

const optionFor = ({ main }, label) => main.all('option').find(({ text }) => text === label).attributes.value;

function openKeyed(engine, column, a, b) {
  return openSite(
    engine.create(`
      create table parents (code ${column} not null primary key, name text);
      create table pairs (code ${column} not null, n int not null, name text, primary key (code, n));
      create table kids (id SERIAL_KEY, parent ${column} references parents, age int);
      create table twins (id SERIAL_KEY, code ${column}, n int, foreign key (code, n) references pairs);
      insert into parents values (${a}, 'Ann'), (${b}, 'Bo');
      insert into pairs values (${a}, 1, 'Ann'), (${b}, 1, 'Bo');
      insert into kids (parent) values (${a}), (${b}), (null);
      insert into twins (code, n) values (${a}, 1), (${b}, 1), (null, null);`),
  );
}

describe.each(engines)('keys that cannot be typed, on $name', (engine) => {
  test.each(KEYS[engine.name])('%s keys %s and %s are shown as chosen, picked and filtered by', async (...key) => {
    const site = await openKeyed(engine, ...key);
    const stored = (columns, table, id) =>
      site.db.connection.fetchArrays(`select ${columns} from ${table} where id = ${id}`);
    for (const [id, name] of Object.entries({ 1: 'Ann', 2: 'Bo' })) {
      for (const [table, columns] of Object.entries({ kids: 'parent', twins: 'code, n' })) {
        expect((await site.get(`/data/${table}/${id}/edit`)).main.texts('option[selected]')).toEqual([name]);
        const form = await site.get(`/data/${table}/3/edit`);
        const saved = await site.submit(form, { [form.main.one('select').attributes.name]: optionFor(form, name) });
        expect([saved.status, await stored(columns, table, 3)]).toEqual([303, await stored(columns, table, id)]);
      }
      const query = new URLSearchParams({ parent: optionFor(await site.get('/data/kids'), name) });
      const { main } = await site.get(`/data/kids?${query}`);
      expect(main.all('tbody tr').map((row) => row.texts('td')[1])).toEqual([id, '3']);
    }
  });

  test.each(['~key:7~2E0', '~key:8', '~key:~xff', '~key:~00', '~key:~n'])(
    '%s is refused, since no record has exactly that key',
    async (parent) => {
      const site = await openKeyed(engine, 'int', 6, 7);
      const bulk = await site.get('/data/kids/-/bulk?_bread_do=edit&_bread_field=parent&_bread_all=1');
      for (const form of [await site.get('/data/kids/1/edit'), bulk]) {
        const { status, main } = await site.submit(form, { parent });
        expect([status, main.texts('.error')]).toEqual([422, ['No record of Parents has this key.']]);
      }
      expect((await site.get(`/data/kids?parent=${parent}`)).status).toBeLessThan(500);
      expect(await site.db.connection.fetchColumn('select parent from kids order by id')).toEqual([6, 7, null]);
    },
  );
});
