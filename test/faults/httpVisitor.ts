import { Visitor } from '../support/site.js';

/** A visitor to a server in another process. `address` is asked for at each request. */
export function httpVisitor(address: () => string): Visitor {
  return new Visitor({
    async inject({ url, method, payload, headers, cookies }) {
      const cookie = Object.entries(cookies)
        .map((pair) => pair.join('='))
        .join('; ');
      const options = { method, body: payload, headers: { ...headers, cookie }, redirect: 'manual' } as const;
      const response = await fetch(address() + url, options);
      return {
        statusCode: response.status,
        headers: Object.fromEntries(response.headers),
        body: await response.text(),
        cookies: response.headers.getSetCookie().map((line) => {
          const [, name, value] = /^([^=]*)=([^;]*)/.exec(line);
          return { name, value, maxAge: value === '' ? 0 : undefined };
        }),
      };
    },
  });
}
