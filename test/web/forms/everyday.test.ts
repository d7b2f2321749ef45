import { describe, expect, test } from 'vitest';
import { engines } from '../../support/engines.js';
import { openSite } from '../../support/site.js';
import { openShop } from './shop.js';

const CLUB = `
  create table teams (code text primary key, name text, rank text check (rank in ('Save', 'Delete')));
  create table people (id SERIAL_KEY, name text not null, born timestamp not null, created_at timestamp not null);
  create table seats (
    team text not null references teams on update cascade, person integer not null references people,
    number integer not null, last_update timestamp not null, primary key (team, person)
  );
  insert into teams values ('A', 'Ants', 'Save');
  insert into people (name, born, created_at) values
    ('Kim', '1990-01-01 00:00:00', '2020-01-01 00:00:00'), ('Kim', '1991-01-01 00:00:00', '2020-01-01 00:00:00'),
    ('Lou', '1992-01-01 00:00:00', '2020-01-01 00:00:00');
  insert into seats values ('A', 3, 7, '2020-01-01 00:00:00');`;

describe.each(engines)('everyday editing, on $name', (engine) => {
  const openClub = async (options = {}) => {
    const site = await openSite(engine.create(CLUB), options);
    return { site, rows: (sql) => site.db.connection.fetchArrays(sql) };
  };

  test('Add starts a column that notes when its row was written at the present time, and no other', async () => {
    const { site, rows } = await openClub();
    const refused = await site.submit(await site.get('/data/people/add'), { name: 'Max' });
    expect(refused.main.all('[aria-invalid]').map((control) => control.attributes.name)).toEqual(['born']);
    await site.submit(refused, { born: '2000-01-01T00:00' });
    const [[created]] = await rows('select cast(created_at as text) from people where id = 4');
    expect(Date.now() - Date.parse(`${created}Z`)).toBeLessThan(600_000);
  });

  test('a child row that holds only the present time is still a blank one', async () => {
    const { site, rows } = await openClub();
    const form = await site.submit(await site.get('/data/teams/A/edit'), { _bread_more: 'seats' });
    expect((await site.submit(form, { name: 'Bees' })).status).toBe(303);
    expect(await rows('select count(*) from seats')).toEqual([[1]]);
  });

  test('a key that the database does not give is asked for, and a copy says that it needs its own', async () => {
    const { site } = await openClub();
    const refused = await site.submit(await site.get('/data/teams/add'), { name: 'Keyless' });
    expect(refused.main.texts('.error')).toEqual(['This field is required.']);
    expect((await site.get('/data/teams/A/copy')).main.texts('.help')).toEqual([
      'The copy needs a value of its own here.',
    ]);
  });

  test('a parent’s key and its child change in one save', async () => {
    const { site, rows } = await openClub();
    const changes = { code: 'B', '_bread_child.seats.kA,3.number': '8' };
    expect((await site.submit(await site.get('/data/teams/A/edit'), changes)).status).toBe(303);
    expect(await rows('select team, number from seats')).toEqual([['B', 8]]);
  });

  test('a child that repeats another is marked once, beside the control that can mend it', async () => {
    const { site } = await openClub();
    const form = await site.submit(await site.get('/data/teams/A/edit'), { _bread_more: 'seats' });
    const changes = { name: 'Bees', '_bread_child.seats.n1.person': '3', '_bread_child.seats.n1.number': '1' };
    const refused = await site.submit(form, changes);
    expect(refused.main.texts('.error')).toEqual(['Another record has these values already.']);
    expect(refused.main.one('h1').text).toBe('Edit Ants');
  });

  test('a row that only joins others is named after them', async () => {
    const { site } = await openClub();
    expect((await site.get('/data/seats/A,3')).main.one('h1').text).toBe('Ants – Lou');
    expect((await site.get('/data/people/3/delete')).main.texts('.examples a')).toEqual(['Ants – Lou']);
  });

  test('what blocks a delete opens as a list', async () => {
    const { site } = await openClub();
    const { href } = (await site.get('/data/people/3/delete')).main.one('.consequences a.button').attributes;
    expect(href).toBe('/data/seats?person=3');
    expect((await site.get(href)).main.all('tbody tr')).toHaveLength(1);
  });

  test('a bulk edit shows only the field that it would write', async () => {
    const { site } = await openClub();
    const choice = await site.get('/data/teams/-/bulk?_bread_do=edit&_bread_all=1');
    const { main } = await site.submit(choice, { _bread_field: 'name' }, 'main form.field');
    expect([main.texts('.field label')[0], main.all('select')]).toEqual(['Name', []]);
  });

  test('records of one title are told apart by their keys', async () => {
    const { site } = await openClub();
    const labels = ['Kim #1', 'Kim #2', 'Lou'];
    expect((await site.get('/data/seats/A,3/edit')).main.one('[name=person]').texts('option')).toEqual(labels);
    const found = JSON.parse((await site.get('/data/seats/-/options?name=person')).body);
    expect(found.map(({ label }) => label)).toEqual(labels);
  });

  test('a project’s own option labels are not translated', async () => {
    const { site } = await openClub({ database: { locale: 'fr' } });
    const { main } = await site.get('/data/teams?rank=Save&_bread_facet=rank');
    expect(main.one('a.chip').text).toMatch(/Save$/);
    expect(main.one('.facets').text).toContain('Save');
    expect(main.one('select[name=rank]').texts('option').slice(1)).toEqual(['Save', 'Delete']);
  });

  test('a conflict over a foreign key names both records', async () => {
    const { site } = await openShop(engine);
    const form = await site.get('/data/products/1/edit');
    await site.submit(form, { maker_id: '20' });
    const { main } = await site.submit(form, { maker_id: '30' });
    expect([main.one('ins').text, main.one('del').text]).toEqual(['Maker 30', 'Maker 20']);
  });
});
