import { beforeAll, describe, expect, it, vi } from 'vitest';
import { engines } from '../support/engines.js';
import { addresses, openOffice, ROUTES } from './office.js';

const VALUES = {
  model: ['Team', 'Person', 'Task', 'Safe', 'Visit'],
  id: ['1', '2', '3', '4', '5'],
  change: Array.from({ length: 18 }, (_, index) => String(index + 1)),
  field: ['scan', 'photo', 'remark'],
  name: ['shout'],
};

/** Each would tell the two offices apart, if a rule were missed. */
const QUERIES = [
  'q=alpha',
  'salary__gte=5000',
  'salary=1000',
  'cost__lt=5000',
  'remark__contains=alpha',
  'code=alpha',
  'teamCode=alpha',
  'team=alpha',
  'name__contains=alpha',
  'title=alpha',
  'sort=salary',
  'sort=teamCode',
  'sort=team&size=1',
  'sort=-cost',
  'size=1',
  'sort=safeId&size=1',
  'sort=teamId&size=1',
  'sort=personId',
  'columns=name,salary,remark',
  'columns=cost',
  'region=south',
];
const LISTS = ['/data/:model', '/api/:model', '/data/:model/-/export', '/data/:model/-/bulk'].flatMap((path) =>
  addresses(path, { model: ['Team', 'Person', 'Task'] }),
);

const URLS = [
  ...ROUTES.filter((route) => route.method === 'GET' && !route.public).flatMap(({ path }) => addresses(path, VALUES)),
  ...LISTS.flatMap((url) =>
    QUERIES.map((query) => `${url}?${query}${url.endsWith('bulk') ? '&_bread_do=delete&_bread_all=1' : ''}`),
  ),
  ...['salary', 'teamId', 'teamCode', 'team', 'region', 'safeId'].map((name) => `/data/Person?_bread_facet=${name}`),
  ...['teamId', 'safeId', 'visited'].flatMap((name) =>
    ['', 'alpha', '2'].map((q) => `/data/Person/-/options?name=${name}&q=${q}`),
  ),
  '/data/Task/-/options?name=personId&q=alpha',
  '/data/Task/add?personId=3',
  '/data/Task?personId=3',
  '/data/Person?teamId=2',
  '/data/Person/add?teamId=2&safeId=1',
  '/data/Person/-/export?_bread_key=1&_bread_key=3&_bread_format=json',
  '/data/Person/-/bulk?_bread_do=delete&_bread_key=2&_bread_key=3',
  '/data/Person/-/bulk?_bread_do=edit&_bread_field=salary&_bread_all=1',
  '/data/Person/-/bulk?_bread_do=shoutAll&_bread_all=1',
  ...['unit', 'tasks', 'visited', 'safe', 'unit.people'].map((name) => `/api/Person?with=${name}`),
  '/api/Team/1?with=people',
  '/api/Task?with=person',
  ...VALUES.model.map((model) => `/history?model=${model}`),
];

/** All that a response tells, less its one-time token. */
const told = ({ status, headers, body }) =>
  [status, headers.etag, headers.location, body.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'token')].join('\n');

describe.each(engines)("a manager's rules on $name", (engine) => {
  let offices;
  beforeAll(async () => {
    // Pages show the time, and leave out a count that is slow.
    vi.useFakeTimers({ toFake: ['Date', 'performance'] });
    offices = [await openOffice(engine, 'alpha', 1000), await openOffice(engine, 'zulu zulu', 9000)];
    return () => vi.useRealTimers();
  });
  const inBoth = (role, ask) => Promise.all(offices.map(async (office) => told(await ask(office.as(role)))));

  it('leave a clerk no page on which two offices differ that differ only in what is closed', {
    timeout: 120_000,
  }, async () => {
    const leaks = [];
    let opened = 0;
    for (const url of URLS) {
      const ask = () => inBoth('clerk', (clerk) => clerk.get(url));
      let [one, other] = await ask();
      // On a busy machine PostgreSQL may give up on a count. A leak shows every time.
      for (let again = 0; again < 2 && one !== other; again++) [one, other] = await ask();
      if (one !== other || one.startsWith('5')) leaks.push(`${one.slice(0, 3)} ${url}`);
      if (one.startsWith('200')) opened++;
    }
    expect(leaks).toEqual([]);
    expect(opened).toBeGreaterThan(100);
    const [one, other] = await inBoth('admin', (admin) => admin.get('/data/Person/1'));
    expect(one).not.toBe(other);
  });

  it('count only the rows that the user may see, and list only their tables', async () => {
    const clerk = offices[0].as('clerk');
    expect((await clerk.get('/')).body).not.toContain('/data/Safe');
    const list = await clerk.get('/data/Person');
    expect(list.main.all('tbody tr')).toHaveLength(2);
    expect(list.main.text).toMatch(/\b2 (records|rows)|of 2\b/);
    expect((await clerk.get('/data/Person/3')).body).toBe((await clerk.get('/data/Person/99')).body);
  });

  const edit = (changes) => async (clerk) => clerk.submit(await clerk.get('/data/Person/1/edit'), changes);
  const api = (method, url, payload?) => (clerk) => clerk.request(url, { method, payload });
  const bulk = (query, fields) => (clerk) =>
    clerk.post(`/data/Person/-/bulk?${query}`, { _bread_once: query, ...fields });
  const load = (text) => async (clerk) => {
    const fields = new FormData();
    fields.set('_bread_file', new File([text], 'people.csv'));
    if (text.startsWith('id,')) fields.set('match', 'key');
    const preview = await clerk.post('/data/Person/-/import', fields);
    expect(preview.main.text).toMatch(/is left out|With errors1/);
    await clerk.submit(preview, { _bread_commit: '1' });
    return { status: preview.status, headers: {}, body: preview.main.text };
  };

  it.each<[string, any]>([
    ['a hidden field in a form', edit({ salary: '1000' })],
    ['a read-only field in a form', edit({ grade: 'A' })],
    ['a form that would move the row out of sight', edit({ region: 'south' })],
    ['a form that points to an unseen row', edit({ teamId: '2' })],
    [
      'a form for an unseen row',
      async (clerk) =>
        clerk.post(
          '/data/Person/3/edit',
          (await clerk.get('/data/Person/1/edit')).main.one('form[method=post]').values(),
        ),
    ],
    ['a copy of an unseen row', (clerk) => clerk.post('/data/Person/3/copy', { name: 'Copy', region: 'north' })],
    ['a delete of an unseen row', (clerk) => clerk.post('/data/Person/3/delete')],
    ['a delete that reaches unseen children', (clerk) => clerk.post('/data/Person/2/delete')],
    ['a delete that the manager forbids', (clerk) => clerk.post('/data/Team/1/delete')],
    ['an action on an unseen row', (clerk) => clerk.post('/data/Person/3/action/shout')],
    [
      'a bulk edit of a read-only field',
      bulk('_bread_do=edit&_bread_field=grade&_bread_all=1', { grade: 'A', _bread_count: 2 }),
    ],
    ['a bulk delete of an unseen row', bulk('_bread_do=delete&_bread_key=3', { _bread_count: 1 })],
    [
      'a hidden field in a PATCH, with the value that one office holds',
      api('PATCH', '/api/Person/1', { salary: 1000 }),
    ],
    ['a read-only field in a PATCH', api('PATCH', '/api/Person/1', { grade: 'A' })],
    ['a hidden field in a POST', api('POST', '/api/Person', { name: 'New', region: 'north', salary: 1 })],
    ['a POST of a row out of sight', api('POST', '/api/Person', { name: 'New', region: 'south' })],
    ['a POST to a closed table', api('POST', '/api/Safe', { name: 'New' })],
    ['a PATCH that links an unseen row', api('PATCH', '/api/Person/2', { visited: [2] })],
    [
      'a form that links an unseen row',
      async (clerk) => clerk.submit(await clerk.get('/data/Person/2/edit'), { '_bread_link.visited': '2' }),
    ],
    ['a form for an unseen child', edit({ '_bread_child.tasks.k2.title': 'Mine', '_bread_child.tasks.k1.cost': '1' })],
    ['a PATCH of an unseen row', api('PATCH', '/api/Person/3', { name: 'Mine' })],
    ['a DELETE of an unseen row', api('DELETE', '/api/Person/3')],
    ['an import of a hidden field', load('id,salary\n1,1000\n')],
    ['an import of a read-only field', load('id,grade\n1,A\n')],
    ['an import over an unseen row', load('id,name,region\n3,alpha,north\n')],
    ['an import that names an unseen row by its title', load('name,region,teamId\nNew,north,alpha\n')],
    ['an undo of a change to a hidden field', (clerk) => clerk.post('/history/10/undo')],
    ['an undo of a change to an unseen row', (clerk) => clerk.post('/history/11/undo')],
    ['an undo that would bring back an unseen row', (clerk) => clerk.post('/history/14/undo')],
  ])('change nothing and tell nothing on %s', async (_, send) => {
    const before = await offices[0].dump();
    const [one, other] = await inBoth('clerk', send);
    expect(one).toBe(other);
    expect(one).not.toMatch(/^5/);
    expect(await offices[0].dump()).toEqual(before);
  });

  it('keep closed fields and links as they are when a clerk saves, and out of a copy', async () => {
    const [office] = offices;
    const clerk = office.as('clerk');
    const people = () => office.db.connection.fetchAll('select * from people order by id');
    const before = await people();
    expect((await clerk.submit(await clerk.get('/data/Person/2/edit'), { name: 'Bob' })).status).toBe(303);
    expect(await people()).toEqual(before.with(1, { ...before[1], name: 'Bob' }));
    expect((await api('PATCH', '/api/Person/1', { visited: [] })(clerk)).status).toBe(200);
    expect(await office.db.connection.fetchColumn('select team_id from visits')).toEqual([2]);
    expect((await clerk.submit(await clerk.get('/data/Person/1/copy'))).status).toBe(303);
    expect((await people()).at(-1)).toMatchObject({ name: 'Ada L', salary: null, remark: null, grade: null });
  });
});
