import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import { breadAdmin } from './breadAdmin.js';
import type { SiteOptions } from './Site.js';

export interface BreadApplicationOptions extends SiteOptions {
  /** The path under which the site is served, such as `/admin`. */
  prefix?: string | undefined;
  /** The proxies whose X-Forwarded headers are believed, as Fastify takes them. */
  trustProxy?: FastifyServerOptions['trustProxy'];
  /** Fastify's logger option. By default errors alone are logged. */
  logger?: FastifyServerOptions['logger'];
}

/** An address holds a whole key, or the keys of all the ticked rows. */
const MAX_HEADER_SIZE = 128 * 1024;

/** The site as a server of its own. */
export class BreadApplication {
  readonly fastify: FastifyInstance;

  constructor(database: BreadDatabase, { trustProxy, logger, ...options }: BreadApplicationOptions = {}) {
    this.fastify = Fastify({
      trustProxy,
      logger: logger ?? { level: 'error' },
      http: { maxHeaderSize: MAX_HEADER_SIZE },
    });
    this.fastify.register(breadAdmin, { ...options, database });
  }

  /** Gives the address that the site is served at. */
  listen({ port = 3000, host = '127.0.0.1' }: { port?: number; host?: string } = {}): Promise<string> {
    return this.fastify.listen({ port, host });
  }

  /** Finishes the requests under way. The database stays open, for its owner to close. */
  async close(): Promise<void> {
    await this.fastify.close();
  }
}
