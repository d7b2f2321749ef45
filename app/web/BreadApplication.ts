import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify';
import { BreadError } from '../messages/BreadError.js';
import type { BreadDatabase } from '../model/BreadDatabase.js';
import { Store } from '../store/Store.js';
import { CLOSE_TIMEOUT } from './BackgroundWork.js';
import { breadAdmin } from './breadAdmin.js';
import { isLoopback } from './guards.js';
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
/** Milliseconds within which a request, with its files, has to arrive. */
const RECEIVE_TIMEOUT = 600_000;

/** The site as a server of its own. */
export class BreadApplication {
  readonly fastify: FastifyInstance;
  readonly #hasSignIn: () => Promise<boolean>;

  constructor(database: BreadDatabase, { trustProxy, logger, ...options }: BreadApplicationOptions = {}) {
    this.fastify = Fastify({
      trustProxy,
      logger: logger ?? { level: 'error' },
      // A logger for each request adds its id, which is of use only where the requests themselves are logged.
      childLoggerFactory: (log, bindings, settings) =>
        ['trace', 'debug', 'info'].includes(log.level) ? log.child(bindings, settings) : log,
      requestTimeout: RECEIVE_TIMEOUT,
      http: { maxHeaderSize: MAX_HEADER_SIZE },
    });
    this.fastify.register(breadAdmin, { ...options, database });
    this.#hasSignIn = async () =>
      options.authenticate !== undefined || (await Store.of(database.locator.getWrite()).state()).signIn;
    // Otherwise a connection whose request was under way would be kept alive, and would hold up `close`.
    this.fastify.addHook('onResponse', (_request, _reply, done) => {
      if (!this.fastify.server.listening) setImmediate(() => this.fastify.server.closeIdleConnections());
      done();
    });
  }

  /** Gives the address that the site is served at. Without a sign-in, it refuses any host but loopback. */
  async listen({ port = 3000, host = '127.0.0.1' }: { port?: number; host?: string } = {}): Promise<string> {
    if (!isLoopback(host) && !(await this.#hasSignIn())) {
      throw new BreadError(
        `Will not listen on "${host}" without a sign-in: anyone who can reach it could use the database. Add a user first, with "bread-admin user add NAME --role admin --db DB", or listen on 127.0.0.1.`,
      );
    }
    return this.fastify.listen({ port, host });
  }

  /** Gives the requests and imports under way 20 s to finish. The database stays open, for its owner to close. */
  async close(): Promise<void> {
    const deadline = setTimeout(() => this.fastify.server.closeAllConnections(), CLOSE_TIMEOUT);
    await this.fastify.close().finally(() => clearTimeout(deadline));
  }
}
