import { type Command, InvalidArgumentError } from 'commander';
import type { Tokens } from '../../access/Tokens.js';
import { DAY } from '../../types/moment.js';
import { databaseOption } from '../flags.js';
import { day, printTable } from '../printTable.js';

interface Flags {
  db?: string;
}

function parseCount(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 to 999999.');
}

async function withTokens(flags: Flags, work: (tokens: Tokens) => Promise<void>): Promise<void> {
  const [{ withStore }, { Tokens }] = await Promise.all([import('../withStore.js'), import('../../access/Tokens.js')]);
  await withStore(flags.db, (store) => work(new Tokens(store)));
}

export function addTokenCommand(program: Command): void {
  const token = program.command('token').description('manage the bearer tokens of the JSON API');
  const command = (name: string, description: string): Command =>
    token.command(name).description(description).addOption(databaseOption());

  command('add', 'print a new token that acts as a user; it cannot be shown again')
    .argument('<NAME>', "the user's name")
    .option('--label <TEXT>', 'what the token is for')
    .option('--days <DAYS>', 'how long the token lasts (default: until it is removed)', parseCount)
    .action((name: string, flags: Flags & { label?: string; days?: number }) =>
      withTokens(flags, async (tokens) => {
        console.log(await tokens.issue(name, { label: flags.label, lifetime: flags.days && flags.days * DAY }));
      }),
    );

  command('list', 'list the tokens by number').action((flags: Flags) =>
    withTokens(flags, async (tokens) => {
      const rows = (await tokens.list()).map(({ id, user, created_at, expires_at, label }) => [
        String(id),
        user,
        day(created_at),
        expires_at === null ? 'never' : day(expires_at),
        label,
      ]);
      if (rows.length > 0) printTable([['NUMBER', 'USER', 'ADDED', 'EXPIRES', 'LABEL'], ...rows]);
      else console.log('No tokens.');
    }),
  );

  command('remove', 'end a token')
    .argument('<NUMBER>', 'the number that "token list" shows', parseCount)
    .action((id: number, flags: Flags) =>
      withTokens(flags, async (tokens) => {
        await tokens.revoke(id);
        console.log(`Removed token ${id}.`);
      }),
    );
}
