import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'vitest';

const pointer = (...steps) => steps.map((step) => encodeURIComponent(step.replaceAll('~', '~0').replaceAll('/', '~1')));

/** Calls the API, and holds every answer to the OpenAPI document that the same visitor gets. */
export async function apiOf(visitor, always = {}) {
  const document = JSON.parse((await visitor.get('/api/-/openapi.json', always)).body);
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(document, 'api');

  /** What the schema at that place in the document finds wrong with `value`. */
  function faults(value, ...steps) {
    const validate = ajv.getSchema(`api#/${pointer(...steps).join('/')}`);
    if (!validate) throw new Error(`The document has no ${steps.join(' ')}`);
    return validate(value) ? [] : validate.errors;
  }

  /** A `body` that is a string is sent as it is. */
  async function send(method, url, body?, headers = {}) {
    const payload = body === undefined || typeof body === 'string' ? body : JSON.stringify(body);
    const type = payload === undefined ? {} : { 'content-type': 'application/json' };
    const visit = await visitor.request(url, { method, payload, headers: { ...type, ...always, ...headers } });
    const { status } = visit;
    const json = visit.body ? JSON.parse(visit.body) : undefined;
    const media = status >= 400 ? 'application/problem+json' : 'application/json';
    const [, , model, id] = url.split('?')[0].split('/');
    const answers = ['paths', `/${model}${id ? '/{id}' : ''}`, method.toLowerCase(), 'responses', String(status)];
    if (json) {
      const place = status >= 400 ? ['components', 'responses', 'problem'] : answers;
      expect(visit.headers['content-type']).toContain(media);
      expect(faults(json, ...place, 'content', media, 'schema')).toEqual([]);
    }
    const errors = Object.fromEntries((json?.errors ?? []).map(({ property, detail }) => [property, detail]));
    return { status, headers: visit.headers, text: visit.body, json, errors };
  }

  return {
    document,
    faults,
    send,
    get: (url, headers = {}) => send('GET', url, undefined, headers),
    post: (url, body, headers = {}) => send('POST', url, body, headers),
    patch: (url, body, headers = {}) => send('PATCH', url, body, headers),
    delete: (url, headers = {}) => send('DELETE', url, undefined, headers),
  };
}
