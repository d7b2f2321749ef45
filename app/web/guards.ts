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
  return /^(::1|(([\w-]+\.)*localhost\.?|(::ffff:)?127(\.\d{1,3}){3}|\[::1\])(:\d+)?)$/i.test(host);
}

/**
 * With no sign-in, only this machine is answered. The name is checked because a foreign page can point its own name
 * here, and the proxy headers because a proxy on this machine makes everyone look local.
 */
export function refuseOutsiders(request: FastifyRequest): void {
  const { headers, socket } = request;
  const forwarded = [headers['x-forwarded-for'] ?? [], headers['x-real-ip'] ?? []]
    .flat()
    .flatMap((list) => list.split(','));
  const named = [...(headers.forwarded?.matchAll(/\bfor="?([^;,"]*)/gi) ?? [])].map((match) => match[1] ?? '');
  const places = [headers.host ?? '', request.host, socket.remoteAddress ?? 'localhost', ...forwarded, ...named];
  if (places.every((place) => isLoopback(place.trim()))) return;
  throw new HttpError(
    403,
    msg('This site has no sign-in, so it answers only at localhost. Add a user with "bread-admin user add".'),
  );
}

export function isRead(request: FastifyRequest): boolean {
  return request.method === 'GET' || request.method === 'HEAD';
}

/** A request with neither header does not come from a browser, so it carries nobody's cookies unasked. */
export function refuseCrossSite(request: FastifyRequest): void {
  if (isRead(request)) return;
  const { 'sec-fetch-site': site, origin } = request.headers;
  const sameOrigin = site
    ? site === 'same-origin' || site === 'none'
    : origin === undefined || (URL.canParse(origin) && new URL(origin).host === request.host);
  if (!sameOrigin) throw new HttpError(403, msg('This request came from another site, so nothing was changed.'));
}
