import { beforeAll, describe, expect, test } from 'vitest';
import { Store } from '../../app/store/Store.js';
import { engines } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { column, library, MANAGERS } from './library.js';

const FORM = 'form[action=/data/Book/-/views]';
const VIEWS = '/data/Book/-/views';
const tabs = (visit) => visit.main.texts('.tabs a');
const database = { managers: MANAGERS, discover: true };

describe.each(engines)('$name', (engine) => {
  let site;
  function viewer(name) {
    const visitor = site.visitor();
    visitor.cookies.who = name;
    return visitor;
  }
  const save = async (visitor, query, name) =>
    visitor.submit(await visitor.get(`/data/Book?${query}`), { _bread_name: name }, FORM);
  beforeAll(async () => {
    const authenticate = ({ headers }) => ({ name: /who=(\w+)/.exec(headers.cookie)?.[1], role: 'viewer' });
    site = await openSite(library(engine), { database, authenticate });
    await Store.of(site.db.connection).create();
  });

  test('a viewer saves filters, order and columns, and opens them from a tab that nobody else has', async () => {
    const ann = viewer('ann');
    await save(ann, 'year__gte=1970&sort=-year&columns=title&page=1', ' <b>New</b> ');
    const list = await ann.get('/data/Book');
    expect(tabs(list)).toEqual(['All', 'Poems', '<b>New</b>']);
    const url = list.main.all('.tabs a')[2].attributes.href;
    expect(url).toBe('/data/Book?year__gte=1970&sort=-year&columns=title');
    expect(column(await ann.get(url), 'Title')).toEqual(['Douglas', 'Cedar', 'Birch']);
    expect(tabs(await ann.get('/data/Author'))).toEqual([]);

    const bo = viewer('bo');
    expect(tabs(await bo.follow(await bo.post(VIEWS, { _bread_remove: '<b>New</b>' })))).toEqual(['All', 'Poems']);
    expect(tabs(await ann.get('/data/Book'))).toHaveLength(3);
  });

  test('a view is replaced by its name, renamed and removed', async () => {
    const cy = viewer('cy');
    await save(cy, 'lent=true', 'Out');
    expect(tabs(await cy.follow(await save(cy, 'lent=false', 'Out')))).toEqual(['All', 'Poems', 'Out']);
    const renamed = await cy.follow(await save(cy, 'lent=false', 'In'));
    expect([tabs(renamed), renamed.main.texts('.tabs [aria-current]')]).toEqual([['All', 'Poems', 'In'], ['In']]);
    expect(tabs(await cy.follow(await cy.submit(renamed, { _bread_remove: 'In' }, FORM)))).toEqual(['All', 'Poems']);
  });

  test.each([
    [' ', /1 to 80/],
    ['x'.repeat(81), /1 to 80/],
    ['Poems', /already/],
  ])('the name "%s" is refused, and the view is kept', async (name, problem) => {
    const di = viewer(`di${name.length}`);
    await save(di, 'lent=true', 'Out');
    const refused = await save(di, 'lent=true', name);
    expect([refused.status, refused.main.one('.error').text]).toEqual([422, expect.stringMatching(problem)]);
    expect(refused.main.one('#view-name').attributes.value).toBe(name.trim());
    expect(tabs(await di.get('/data/Book'))).toContain('Out');
    expect(tabs(await di.follow(await di.submit(refused, { _bread_name: 'Lent' })))).toEqual(['All', 'Poems', 'Lent']);
  });

  test('a list that cannot be shown is not saved', async () => {
    const { status, main } = await viewer('ed').post(VIEWS, { _bread_name: 'Bad', _bread_query: 'yeer=1' });
    expect([status, main.text]).toEqual([400, expect.stringContaining('yeer')]);
  });

  test('a view whose column has gone can still be removed', async () => {
    const flo = viewer('flo');
    await flo.post('/data/numbers/-/views', { _bread_name: 'Sorted', _bread_query: 'sort__eq=1' });
    await site.db.connection.perform('alter table numbers drop column sort');
    await site.db.refresh(true);
    const broken = await flo.get('/data/numbers?sort__eq=1');
    expect([broken.status, tabs(broken)]).toEqual([400, ['All', 'Sorted']]);
    const removed = await flo.submit(broken, { _bread_remove: 'Sorted' }, 'form[action=/data/numbers/-/views]');
    expect(tabs(await flo.follow(removed))).toEqual([]);
  });

  test('where the database has none of our tables, saving is not offered and adds none', async () => {
    const plain = await openSite(library(engine), { database });
    expect((await plain.get('/data/Book?lent=true')).page.all(FORM)).toEqual([]);
    const { status, main } = await plain.post(VIEWS, { _bread_name: 'Out', _bread_query: 'lent=true' });
    expect([status, main.text]).toEqual([422, expect.stringContaining('once history or sign-in is on')]);
    expect((await Store.of(plain.db.connection).state()).exists).toBe(false);
  });
});
