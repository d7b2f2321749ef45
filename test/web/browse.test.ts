import { beforeAll, describe, expect, it } from 'vitest';
import { engines } from '../support/engines.js';
import { openSite } from '../support/site.js';
import { column, library, MANAGERS } from './library.js';

describe.each(engines)('a list on $name', (engine) => {
  let site;
  let open;
  beforeAll(async () => {
    const target = await library(engine);
    site = await openSite(target, { database: { managers: MANAGERS, discover: true } });
    open = await openSite(target);
  });
  const titles = async (query) => column(await site.get(`/data/Book?${query}`), 'Title');
  const apply = async (url, changes, form = 'form.filters') =>
    site.follow(await site.submit(await site.get(url), changes, form));
  const rel = (visit, name) => visit.page.all(`a[rel=${name}]`)[0]?.attributes.href;

  it('is reached from the home page, which counts its rows', async () => {
    const home = await site.get('/');
    expect(home.main.texts('.tiles li')).toContain('Books 5 rows');
    expect(home.main.link('Books')).toBe('/data/Book');
    expect((await site.get('/data/Book')).page.texts('.sidebar a[aria-current]')).toEqual(['Books']);
  });

  it('shows a foreign key as one linked title, and leaves secondary fields out', async () => {
    for (const visit of [await site.get('/data/Book'), await open.get('/data/books')]) {
      expect(column(visit, 'Author').sort()).toEqual(['99 missing', 'Ann', 'Ann', 'Bo', 'NULL']);
      expect(visit.main.link('Bo')).toMatch(/^\/data\/(Author|authors)\/2$/);
    }
    expect((await site.get('/data/Book')).main.texts('thead th')).not.toContain('Cover');
  });

  it('tells NULL from the empty string, and keeps markup as text', async () => {
    const visit = await site.get('/data/Book?sort=id');
    expect(column(visit, 'Blurb')).toEqual(['<b>bold</b>', 'empty', 'NULL', 'a,b', 'NULL']);
    expect(visit.main.all('tbody b')).toEqual([]);
  });

  it('sorts by a heading, and turns the order at a second click', async () => {
    const up = await site.get((await site.get('/data/Book?year__isnull=0')).main.link('Year'));
    expect(column(up, 'Year')).toEqual(['1950', '1970', '1990', '2010']);
    const down = await site.get(up.main.link('Year'));
    expect(column(down, 'Year')).toEqual(['2010', '1990', '1970', '1950']);
    expect(down.main.texts('th[aria-sort=descending]')).toEqual(['Year']);
  });

  it.each([
    ['year=1970', ['Birch']],
    ['year__ne=1970', ['Alder', 'Cedar', 'Douglas', 'Elm']],
    ['year__lt=1970', ['Alder']],
    ['year__lte=1970', ['Alder', 'Birch']],
    ['year__gt=1990', ['Douglas']],
    ['year__gte=1990', ['Cedar', 'Douglas']],
    ['year__in=1950, 2010', ['Alder', 'Douglas']],
    ['blurb__in="a,b",x', ['Douglas']],
    ['title__contains=DA', ['Cedar']],
    ['title__startswith=e', ['Elm']],
    ['year__isnull=true', ['Elm']],
    ['blurb=', ['Birch']],
    ['authorName=Bo', ['Cedar']],
    ['era=old', ['Alder', 'Birch']],
    ['tags=2', ['Alder', 'Cedar']],
    ['tags__isnull=1', ['Birch', 'Douglas', 'Elm']],
    ['q=oug', ['Douglas']],
    ['year__gt=1950&year__gt=1980&lent=no', ['Douglas']],
  ])('filters by %s', async (query, expected) => {
    expect(await titles(query)).toEqual(expected);
  });

  it.each([
    ['yaer=1', 'yaer'],
    ['year=abc', 'year'],
    ['year__near=1', 'year__near'],
    ['year__contains=1', 'year__contains'],
    ['year__isnull=perhaps', 'year__isnull'],
    ['era=future', 'era'],
    ['tags=1,2', 'tags'],
    ['sort=nothing', 'sort'],
    ['sort=cover', 'sort'],
    ['sort=id&sort=year', 'sort'],
    ['columns=id,nothing', 'columns'],
    ['size=1001', 'size'],
    ['page=0', 'page'],
    ['cursor=x', 'cursor'],
    ['title=%00', 'title'],
    ['_bread_facet=title', '_bread_facet'],
    ['year__ne=1&'.repeat(51), 'year__ne'],
  ])('refuses %s by name', async (query, name) => {
    const visit = await site.get(`/data/Book?${query}`);
    expect(visit.status).toBe(400);
    expect(visit.main.text).toContain(`“${name}”`);
    expect(visit.main.all('tbody tr')).toEqual([]);
  });

  it('keeps a bad value in its control, and offers the list without it', async () => {
    const visit = await site.get('/data/Book?year__gte=soon&kind=poem');
    expect(visit.main.one('[name=year__gte]').attributes.value).toBe('soon');
    expect(visit.main.link('Show the list without it')).toBe('/data/Book?kind=poem');
  });

  it('puts a refused condition back into the builder', async () => {
    const refused = await apply('/data/Book', { _bread_field: 'year', _bread_operator: 'in', _bread_value: '1950, x' });
    expect(refused.main.one('form.filters').values().get('_bread_value')).toBe('1950, x');
    expect((await apply(refused.url, { _bread_value: '1950' })).url).toBe('/data/Book?year__in=1950');
  });

  it('turns the filter panel into a clean address, and each filter into a chip that removes it', async () => {
    const visit = await apply('/data/Book?sort=-id&blurb__isnull=0', { authorId: '1', year__gte: '1960', era: 'old' });
    expect(visit.url).toBe('/data/Book?sort=-id&blurb__isnull=0&authorId=1&year__gte=1960&era=old');
    expect(visit.main.texts('.chip')).toEqual([
      'Blurb has a value',
      'Author is Ann',
      'Year is at least 1960',
      'Era is Before 1980',
    ]);
    expect(column(visit, 'Title')).toEqual(['Birch']);
    expect(column(await site.get(visit.main.all('.chip')[2].attributes.href), 'Title')).toEqual(['Birch', 'Alder']);
    expect(visit.main.link('Clear all')).toBe('/data/Book?sort=-id');
    expect((await apply(visit.url, {})).url).toBe(visit.url);
  });

  it('builds a condition, also on a column that is named like a parameter', async () => {
    const built = await apply('/data/numbers', { _bread_field: 'sort', _bread_operator: 'eq', _bread_value: '2' });
    expect(built.url).toBe('/data/numbers?sort__eq=2');
    expect(built.main.one('.total').text).toBe('1–50 of 77 rows');
    const filled = await apply('/data/Book', { _bread_field: 'year', _bread_operator: 'notnull' });
    expect(column(filled, 'Title')).toHaveLength(4);
  });

  it('finds a record of a large table by its title, and asks where several match', async () => {
    expect((await site.get('/data/picks')).main.all('select[name=number_id]')).toEqual([]);
    const one = await apply('/data/picks', { '_bread_find.number_id': 'N 21' });
    expect(one.url).toBe('/data/picks?number_id=21');
    const several = await apply('/data/picks', { '_bread_find.number_id': '22' });
    expect(several.main.texts('details[open] select[name=number_id] option')).toContain('n 122');
    expect((await apply(several.url, { number_id: '122' })).url).toBe('/data/picks?number_id=122');
  });

  it('gives every row once, forwards and backwards', async () => {
    const walk = async (url, direction) => {
      const pages = [];
      for (let next = url; next; ) {
        const visit = await site.get(next);
        pages.push(column(visit, 'ID').map(Number));
        next = rel(visit, direction);
      }
      return pages;
    };
    const expected = Array.from({ length: 230 }, (_, at) => at + 1).sort((a, b) => (b % 3) - (a % 3) || a - b);
    const start = '/data/numbers?sort=-sort,id';
    expect((await walk(start, 'next')).flat()).toEqual(expected);
    expect((await walk(rel(await site.get(start), 'last'), 'prev')).reverse().flat()).toEqual(expected);
  });

  it('jumps to a page, and says so when the list ends before it', async () => {
    const third = await site.submit(await site.get('/data/numbers?size=25'), { page: '3' }, '.page-jump');
    expect(third.main.one('.total').text).toBe('51–75 of 230 rows');
    expect((await site.get('/data/numbers?page=9')).main.link('First page')).toBe('/data/numbers');
  });

  it('counts a view exactly only when asked', async () => {
    const visit = await site.get('/data/evens');
    expect(visit.main.one('.total').text).toBe('1–50 of 50+ rows');
    expect((await site.get(visit.main.link('Count exactly'))).main.one('.total').text).toBe('1–50 of 115 rows');
    expect([visit.main.link('Add'), visit.main.link('Edit'), visit.main.link('Delete')]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('shows the chosen columns', async () => {
    const visit = await apply('/data/Book?kind=poem', { _bread_column: ['title', 'cover'] }, 'form.chooser');
    expect(visit.url).toBe('/data/Book?kind=poem&columns=title,cover');
    expect(visit.main.texts('thead th')).toEqual(['Title', 'Cover', 'Actions']);
  });

  it('counts rows by a choice or a foreign key on demand, and each bar filters', async () => {
    expect((await site.get('/data/Book')).main.all('.facet')).toEqual([]);
    const visit = await site.get('/data/Book?year__isnull=0&_bread_facet=authorId');
    expect(visit.main.texts('.facet li').sort()).toEqual(['Ann 2', 'Bo 1', 'NULL 1']);
    expect(column(await site.get(visit.main.link('NULL 1')), 'Title')).toEqual(['Douglas']);
  });

  it('shows the summary of what matches, and the named views as tabs', async () => {
    const visit = await site.get((await site.get('/data/Book')).main.link('Poems'));
    expect(visit.main.texts('.tabs a[aria-current]')).toEqual(['Poems']);
    expect(visit.main.texts('.summary dd')).toEqual(['1970']);
  });

  it('colours rows through a stylesheet, which takes nothing but colours', async () => {
    const visit = await site.get('/data/Book');
    expect(visit.main.texts('tr.bg-0 a.open')).toEqual(['Alder', 'Cedar']);
    const sheet = visit.page.all('link[rel=stylesheet]').at(-1).attributes.href;
    expect((await site.get(sheet)).body).toBe('.bg-0{--bg:#ffcc0033}');
    expect((await site.get('/colors.css?fg=red}a{color:red&bg=url(x)')).body.trim()).toBe('');
  });

  it('hands its place to the forms, and its filters and ticked keys to bulk actions', async () => {
    const visit = await site.get('/data/Book?kind=poem');
    expect(visit.main.link('Edit')).toBe('/data/Book/2/edit?_bread_back=kind%3Dpoem');
    expect((await site.get(visit.main.link('Birch'))).page.one('.breadcrumbs').link('Books')).toBe(visit.url);
    expect(visit.main.all('[name=_bread_key]').map((tick) => tick.attributes.value)).toEqual(['2']);
    expect(visit.main.one('#bulk').values().get('kind')).toBe('poem');
  });
});
