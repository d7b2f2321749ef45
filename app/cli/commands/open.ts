import type { Command } from 'commander';
import { addServerFlags, databaseArgument, type ServerFlags } from '../flags.js';

export function addOpenCommand(program: Command): void {
  const command = program
    .command('open')
    .description('serve every table and view of a database, with no code')
    .addArgument(databaseArgument());
  addServerFlags(command).action(async (target: string | undefined, flags: ServerFlags) => {
    const { runServer } = await import('../runServer.js');
    await runServer(target, flags);
  });
}
