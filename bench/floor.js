// The least that these pages can cost on this stack: one route each, cached statements, and no count.
import Database from 'better-sqlite3';
import { Eta } from 'eta';
import Fastify from 'fastify';

const database = new Database(process.argv[2]);
const SELECT =
  'select c.id, c.name, c.birth, c.movieId, m.title from characters c left join movies m on m.id = c.movieId';
const list = (where) => database.prepare(`${SELECT} where ${where} order by c.name, c.id limit 50`);
const first = list('true');
const after = list('(c.name, c.id) > (?, ?)');
const numbered = list('c.id in (select id from characters order by name, id limit 50 offset ?)');
const filtered = list('c.movieId = ?');
const searched = list('c.name like ?');
const one = database.prepare(`${SELECT} where c.id = ?`);

const eta = new Eta();
const page = (body) =>
  eta.compile(`<!doctype html><html lang="en"><title>Characters</title><body>${body}</body></html>`);
const browse = page(`<table><% for (const row of it.rows) { %>
<tr><td><a href="/characters/<%= row.id %>"><%= row.id %></a></td><td><%= row.name %></td><td><%= row.birth ?? '' %></td>
<td><a href="/movies/<%= row.movieId %>"><%= row.title %></a></td></tr><% } %></table>
<a rel="next" href="/characters?<%= it.next %>">Next</a>`);
const read = page('<h1><%= it.name %></h1><dl><dt>Birth<dd><%= it.birth %><dt>Movie<dd><%= it.title %></dl>');
const edit =
  page(`<form method="post"><input name="name" value="<%= it.name %>"><input name="birth" value="<%= it.birth %>">
<input name="movieId" value="<%= it.movieId %>"> <%= it.title %><button>Save</button></form>`);

function rowsFor({ name, id, page, movieId, q }) {
  if (id) return after.all(name, Number(id));
  if (page) return numbered.all((page - 1) * 50);
  if (movieId) return filtered.all(Number(movieId));
  return q ? searched.all(`%${q}%`) : first.all();
}

const app = Fastify();
const send = (reply, template, values) => reply.type('text/html; charset=utf-8').send(eta.render(template, values));
app.get('/characters', ({ query }, reply) => {
  const rows = rowsFor(query);
  send(reply, browse, { rows, next: new URLSearchParams({ name: rows.at(-1)?.name, id: rows.at(-1)?.id }) });
});
app.get('/characters/:id', ({ params }, reply) => void send(reply, read, one.get(Number(params.id))));
app.get('/characters/:id/edit', ({ params }, reply) => void send(reply, edit, one.get(Number(params.id))));
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
