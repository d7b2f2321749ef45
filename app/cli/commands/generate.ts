import { type Command, Option } from 'commander';
import { type DatabaseFlags, databaseArgument, schemaOption } from '../flags.js';

export function addGenerateCommand(program: Command): void {
  program
    .command('generate')
    .description("write models and managers from a database's schema")
    .addArgument(databaseArgument())
    .argument('[DIR]', 'the folder in which to write models/ and managers/', '.')
    .addOption(schemaOption())
    .option('--force', 'overwrite files that exist and differ')
    .addOption(new Option('--keep', 'keep the files that exist, and write the others').conflicts('force'))
    .action(
      async (target: string | undefined, dir: string, flags: DatabaseFlags & { force?: boolean; keep?: boolean }) => {
        const { generateProject } = await import('../generate/generateProject.js');
        await generateProject(target, dir, flags);
      },
    );
}
