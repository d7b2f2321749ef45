import view from '@fastify/view';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { startHistory } from '../history/startHistory.js';
import { BreadError } from '../messages/BreadError.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import { ActionContext, type ActionResult } from './ActionContext.js';
import { METHODS, matchPath, type Route } from './routes.js';
import { runRoute } from './runRoute.js';
import { Site, type SiteOptions } from './Site.js';

export interface BreadAdminOptions extends SiteOptions {
  database: BreadDatabase;
}

const NOT_FOUND: Route = {
  method: 'GET',
  path: '/*',
  action: 'notFound',
  params: {},
  public: false,
  stream: true,
  file: undefined,
};

type Request = FastifyRequest<{ Params: Record<string, string> }>;

/** Fastify's router passes over a parameter of more than 100 characters, and a plugin cannot raise that limit. */
function runUnmatched(site: Site, request: Request, reply: FastifyReply): Promise<ActionResult> {
  const path = request.url.slice(site.urls.prefix.length).replace(/\?.*/s, '');
  const segments = path
    .replace(/(.)\/$/, '$1')
    .split('/')
    .map(decodeURIComponent);
  const method = request.method === 'HEAD' ? 'GET' : request.method;
  for (const route of site.routes) {
    const params = route.method === method && matchPath(route, segments);
    if (params) return runRoute(new ActionContext(site, route, params, request, reply));
  }
  return runRoute(new ActionContext(site, NOT_FOUND, {}, request, reply));
}

/** The whole site as a Fastify plugin. Its parsers and views stay inside it, and it answers all of its prefix. */
export async function breadAdmin(fastify: FastifyInstance, options: BreadAdminOptions): Promise<void> {
  if (!options.database) throw new BreadError('breadAdmin needs a database: { database: await BreadDatabase.open(…) }');
  const site = new Site(options.database, options, fastify.prefix);
  if (options.history) await startHistory(options.database);
  await site.gate.start();
  fastify.addHook('preClose', async () => void site.background.startClosing());
  fastify.addHook('onClose', async () => {
    await site.background.finish();
    await site.gate.close();
  });

  // A body is read only once the request has passed its guards.
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, stream, done) => done(null, stream));
  await fastify.register(view, {
    engine: { eta: site.templates },
    defaultContext: site.globals,
    propertyName: 'breadView',
    production: true,
  });

  for (const route of site.routes) {
    fastify.route({
      method: route.method,
      url: route.path,
      handler: (request: Request, reply) => runRoute(new ActionContext(site, route, request.params, request, reply)),
    });
  }
  fastify.route({
    method: METHODS,
    url: '/*',
    handler: (request: Request, reply) => runUnmatched(site, request, reply),
  });
}
