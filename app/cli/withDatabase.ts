import { inspect } from 'node:util';
import type { QueryLogEntry } from '../db/QueryLog.js';
import { BreadError } from '../messages/BreadError.js';
import { BreadDatabase } from '../model/BreadDatabase.js';
import type { DatabaseFlags } from './flags.js';
import type { Project } from './Project.js';

function printQuery({ connection, duration, statement, values }: QueryLogEntry): void {
  const bound =
    values.length > 0 ? ` ${inspect(values, { breakLength: Infinity, compact: true, maxStringLength: 200 })}` : '';
  console.error(`[${connection}] ${duration.toFixed(2)} ms ${statement}${bound}`);
}

/** Opens the database as the flags say, hands it to `work`, and closes it whatever happens. */
export async function withDatabase<T>(
  given: string | undefined,
  flags: DatabaseFlags,
  work: (db: BreadDatabase, project: Project | null) => Promise<T>,
): Promise<T> {
  const target = given ?? process.env.DATABASE_URL;
  if (!target)
    throw new BreadError('No database is named. Give an SQLite file or a postgres:// URL, or set DATABASE_URL.');

  const project = flags.dir === undefined ? null : new (await import('./Project.js')).Project(flags.dir);
  const managers = (await project?.loadManagers()) ?? [];
  if (project && managers.length === 0 && !flags.discover) {
    throw new BreadError(
      `${project.directory} has no managers. Write them in managers/, run "bread-admin generate", or pass --discover.`,
    );
  }
  const db = await BreadDatabase.open(target, {
    managers,
    discover: flags.discover ?? project === null,
    replicas: flags.replica ?? [],
    schemas: flags.schema,
    readOnly: flags.readOnly,
    timeLimit: flags.timeLimit,
    locale: flags.locale,
    currency: flags.currency,
    timeZone: flags.timeZone,
  });
  try {
    if (flags.logQueries) db.locator.setQueryLogger(printQuery);
    return await work(db, project);
  } finally {
    await db.close();
  }
}
