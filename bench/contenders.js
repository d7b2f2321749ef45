// Each contender says how it is started, where its pages are, and which characters a response lists.
import { benchPath } from './data.js';

export const COMMAND = benchPath('../dist/cli/main.js');
export const PAGE_SIZE = 50;

function linkedIds(base) {
  const link = new RegExp(`href="${base}/(\\d+)["?]`, 'g');
  return (body) => [...new Set([...body.matchAll(link)].map((match) => Number(match[1])))];
}

function htmlPages(base, order) {
  const list = (query) => `${base}?${new URLSearchParams({ ...order, ...query })}`;
  return {
    first: () => list({}),
    numbered: (page) => list({ page }),
    async next(page, client) {
      const body = (await client.get(list({ page: page - 1 }))).text();
      const link = /<a\b[^>]*\brel="next"[^>]*>/.exec(body)[0];
      const url = new URL(/href="([^"]*)"/.exec(link)[1].replaceAll('&amp;', '&'), `http://127.0.0.1${base}`);
      return url.pathname + url.search;
    },
    filter: (movieId) => list({ movieId }),
    search: (q) => list({ q }),
    read: (id) => `${base}/${id}`,
    edit: (id) => `${base}/${id}/edit`,
    ids: linkedIds(base),
  };
}

export const declared = {
  name: 'Declared',
  args: (database) => [COMMAND, 'serve', benchPath('project'), '--db', database, '--port', '0'],
  ...htmlPages('/data/Character', {}),
};

export const discovered = {
  name: 'Discovered',
  args: (database) => [COMMAND, 'open', database, '--port', '0'],
  ...htmlPages('/data/characters', { sort: 'name' }),
};

export const floor = {
  name: 'Floor',
  args: (database) => [benchPath('floor.js'), database],
  ...htmlPages('/characters', {}),
};

const RESOURCE = '/admin/api/resources/characters';
const adminList = (query) =>
  `${RESOURCE}/actions/list?${new URLSearchParams({ perPage: PAGE_SIZE, sortBy: 'name', direction: 'asc', ...query })}`;

export const adminjs = {
  name: 'AdminJS',
  args: (database) => [benchPath('adminjs/server.js'), database],
  first: () => adminList({}),
  numbered: (page) => adminList({ page }),
  next: (page) => adminList({ page }),
  filter: (movieId) => adminList({ 'filters.movieId': movieId }),
  search: (text) => adminList({ 'filters.name': text }),
  read: (id) => `${RESOURCE}/records/${id}/show`,
  edit: (id) => `${RESOURCE}/records/${id}/edit`,
  ids: (body) => JSON.parse(body).records.map((record) => Number(record.id)),
};
