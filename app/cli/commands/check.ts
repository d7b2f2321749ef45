import type { Command } from 'commander';
import { type DatabaseFlags, databaseOption, discoverOption, schemaOption } from '../flags.js';

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description("report every mistake in a project's declarations")
    .argument('[DIR]', 'the folder that holds managers/', '.')
    .addOption(databaseOption())
    .addOption(discoverOption())
    .addOption(schemaOption())
    .action(async (dir: string, flags: DatabaseFlags & { db?: string }) => {
      const { withDatabase } = await import('../withDatabase.js');
      const { BreadApplication } = await import('../../web/BreadApplication.js');
      await withDatabase(flags.db, { ...flags, dir, readOnly: true }, async (db, project) => {
        // A site reads the project's routes and messages as it gets ready.
        const app = new BreadApplication(db, { directory: project?.directory, load: project?.load });
        await app.fastify.ready();
        await app.close();
        const count = db.managers.length;
        console.log(`No mistakes in ${count} ${count === 1 ? 'manager' : 'managers'}.`);
      });
    });
}
