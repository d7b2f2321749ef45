import type { Command } from 'commander';
import { packagePath } from '../../web/packagePath.js';
import { addServerFlags, type ServerFlags } from '../flags.js';

export function addDemoCommand(program: Command): void {
  const command = program
    .command('demo')
    .description('serve the movie demo, creating its database on first use')
    // DATABASE_URL is not read: it names a real database, which must not be filled with films.
    .option('--db <DB>', "the demo's SQLite file, or the postgres:// URL of an empty database", 'demo.sqlite');
  addServerFlags(command).action(async (flags: ServerFlags & { db: string }) => {
    const [{ createDemo }, { runServer }] = await Promise.all([import('../createDemo.js'), import('../runServer.js')]);
    await createDemo(flags.db, flags);
    await runServer(flags.db, { ...flags, dir: packagePath('.'), history: true });
  });
}
