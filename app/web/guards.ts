import type { FastifyRequest } from 'fastify';
import { msg } from '../messages/Message.js';
import { HttpError } from './HttpError.js';

export const SECURITY_HEADERS = {
  'content-security-policy':
    "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'private, no-cache',
};

/** Whether a host name, with or without its port, can only mean this machine. */
export function isLoopback(host: string): boolean {
  return /^(::1|(([\w-]+\.)*localhost\.?|127(\.\d{1,3}){3}|\[::1\])(:\d+)?)$/i.test(host);
}

/** With no sign-in, a page whose own name was pointed at this machine could otherwise read everything. */
export function refuseForeignHost(request: FastifyRequest): void {
  if (isLoopback(request.headers.host ?? '') && isLoopback(request.host)) return;
  throw new HttpError(
    403,
    msg('This site has no sign-in, so it answers only at localhost. Add a user with "bread-admin user add".'),
  );
}

/** A request with neither header does not come from a browser, so it carries nobody's cookies unasked. */
export function refuseCrossSite(request: FastifyRequest): void {
  const { 'sec-fetch-site': site, origin } = request.headers;
  const sameOrigin = site
    ? site === 'same-origin' || site === 'none'
    : origin === undefined || (URL.canParse(origin) && new URL(origin).host === request.host);
  if (!sameOrigin) throw new HttpError(403, msg('This request came from another site, so nothing was changed.'));
}
