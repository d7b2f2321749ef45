import { once } from 'node:events';
import { request } from 'node:http';
import { beforeAll, describe, expect, it } from 'vitest';
import { sqlite } from '../support/engines.js';
import { openSite } from '../support/site.js';

describe('input past a limit', () => {
  let site;
  beforeAll(async () => {
    site = await openSite(sqlite.create('create table notes (id SERIAL_KEY, data json)'));
  });

  it('is refused by its declared size, before any of the body is sent', async () => {
    const url = await site.app.listen({ port: 0 });
    const headers = { 'content-type': 'application/json', 'content-length': 10 * 2 ** 20 + 1 };
    const sending = request(`${url}/api/notes`, { method: 'POST', headers });
    sending.flushHeaders();
    const [response] = await once(sending, 'response');
    sending.destroy();
    expect(response.statusCode).toBe(413);
  });

  it('is no reason to wait for ever where a multipart body goes on after its end', async () => {
    const headers = { 'content-type': 'multipart/form-data; boundary=x' };
    const payload = '--x--\r\n\r\n--x--';
    expect((await site.request('/data/notes/add', { method: 'POST', headers, payload })).status).toBeLessThan(500);
  });

  it('is refused for more than 20,000 fields', async () => {
    const refused = await site.post('/data/notes/add', Array(20_001).fill(['data', '1']));
    expect([refused.status, refused.main.text]).toEqual([413, expect.stringContaining('20,000 fields')]);
  });

  it('is refused for more than 50 filters', async () => {
    const filters = (count) => Array.from({ length: count }, (_, n) => `id__ne=${n}`).join('&');
    expect((await site.get(`/data/notes?${filters(50)}`)).status).toBe(200);
    const refused = await site.get(`/data/notes?${filters(51)}`);
    expect([refused.status, refused.main.text]).toEqual([400, expect.stringContaining('50')]);
  });

  it('is refused for JSON that is nested more than 100 deep, in a form and in the API', async () => {
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    const form = await site.get('/data/notes/add');
    expect((await site.submit(form, { data: nested(100) })).status).toBe(303);
    for (const depth of [101, 200_000]) {
      const refused = await site.submit(form, { data: nested(depth) });
      expect([refused.status, refused.main.one('.error').text]).toEqual([422, expect.stringContaining('100')]);
      const options = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        payload: `{"data":${nested(depth)}}`,
      };
      expect([400, 422]).toContain((await site.request('/api/notes', options)).status);
    }
  });
});
