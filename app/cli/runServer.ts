import { BreadError } from '../messages/BreadError.js';
import { BreadApplication } from '../web/BreadApplication.js';
import type { ServerFlags } from './flags.js';
import { withDatabase } from './withDatabase.js';

const SIGNALS = ['SIGINT', 'SIGTERM'];

/** Ctrl-C under `npm start` arrives twice, from the terminal and from npm. */
const ECHO_MILLISECONDS = 1000;

/** Resolves at the first signal. A later one is no longer caught, and so ends the process at once. */
function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      resolve();
      setTimeout(() => {
        for (const signal of SIGNALS) process.off(signal, stop);
      }, ECHO_MILLISECONDS).unref();
    };
    for (const signal of SIGNALS) process.on(signal, stop);
  });
}

function explain(error: unknown, { host, port }: ServerFlags): unknown {
  const notOurs = `${host} is not an address of this machine. Choose another with --host.`;
  const reason = new Map<unknown, string>([
    ['EADDRINUSE', `Port ${port} is in use. Choose another with --port.`],
    ['EACCES', `This account may not listen on port ${port}. Choose another with --port.`],
    ['EADDRNOTAVAIL', notOurs],
    ['ENOTFOUND', notOurs],
    ['EAI_AGAIN', notOurs],
  ]).get(error instanceof Error && 'code' in error && 'syscall' in error && error.syscall !== 'open' && error.code);
  return reason ? new BreadError(reason, { cause: error }) : error;
}

/** Serves until SIGINT or SIGTERM, then finishes the requests under way and closes the database. */
export function runServer(target: string | undefined, flags: ServerFlags): Promise<void> {
  return withDatabase(target, flags, async (db, project) => {
    const app = new BreadApplication(db, {
      directory: project?.directory,
      load: project?.load,
      history: flags.history,
      maxUpload: flags.maxUpload,
      trustProxy: flags.trustProxy,
      logger: { level: 'warn', stream: process.stderr },
    });
    try {
      const address = await app.listen({ port: flags.port, host: flags.host }).catch((error: unknown) => {
        throw explain(error, flags);
      });
      const stopped = stopRequested();
      console.log(`bread-admin is ready at ${address}`);
      await stopped;
    } finally {
      await app.close();
    }
  });
}
