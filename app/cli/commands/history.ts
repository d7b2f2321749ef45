import { type Command, InvalidArgumentError } from 'commander';
import { DAY } from '../../types/moment.js';
import { databaseOption } from '../flags.js';

function parseDays(text: string): number {
  if (/^\d{1,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0 to 99999.');
}

export function addHistoryCommand(program: Command): void {
  program
    .command('history')
    .description('manage the record of changes')
    .command('prune')
    .description('remove old changes, which can then be neither seen nor undone')
    .addOption(databaseOption())
    .requiredOption('--keep-days <DAYS>', 'keep the changes of this many days; 0 removes all', parseDays)
    .option('--dry-run', 'count them, and remove nothing')
    .action(async (flags: { db?: string; keepDays: number; dryRun?: boolean }) => {
      const [{ withStore }, { pruneHistory }] = await Promise.all([
        import('../withStore.js'),
        import('../../history/pruneHistory.js'),
      ]);
      await withStore(flags.db, async (store) => {
        const count = await pruneHistory(store, Date.now() - flags.keepDays * DAY, flags.dryRun);
        console.log(`${flags.dryRun ? 'Would remove' : 'Removed'} ${count} ${count === 1 ? 'change' : 'changes'}.`);
      });
    });
}
