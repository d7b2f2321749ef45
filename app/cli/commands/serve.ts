import type { Command } from 'commander';
import { addServerFlags, databaseOption, discoverOption, type ServerFlags } from '../flags.js';

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description("serve a project's models and managers")
    .argument('[DIR]', 'the folder that holds managers/', '.')
    .addOption(databaseOption())
    .addOption(discoverOption());
  addServerFlags(command).action(async (dir: string, flags: ServerFlags & { db?: string }) => {
    const { runServer } = await import('../runServer.js');
    await runServer(flags.db, { ...flags, dir });
  });
}
