import type { Command } from 'commander';
import { type DatabaseFlags, databaseArgument, schemaOption } from '../flags.js';

export function addGenerateCommand(program: Command): void {
  program
    .command('generate')
    .description("write models and managers from a database's schema")
    .addArgument(databaseArgument())
    .argument('[DIR]', 'the folder in which to write models/ and managers/', '.')
    .addOption(schemaOption())
    .option('--force', 'overwrite files that exist and differ')
    .action(async (target: string | undefined, dir: string, flags: DatabaseFlags & { force?: boolean }) => {
      const { generateProject } = await import('../generate/generateProject.js');
      await generateProject(target, dir, flags);
    });
}
