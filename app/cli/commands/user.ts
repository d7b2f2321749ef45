import type { Command } from 'commander';
import type { Users } from '../../access/Users.js';
import { BreadError } from '../../messages/BreadError.js';
import { suggest } from '../../messages/suggest.js';
import { databaseOption } from '../flags.js';
import { day, printTable } from '../printTable.js';

interface Flags {
  db?: string;
}

interface RoleFlags extends Flags {
  dir: string;
  ownRole?: boolean;
}

async function withUsers(flags: Flags, work: (users: Users) => Promise<void>): Promise<void> {
  const [{ withStore }, { Users }] = await Promise.all([import('../withStore.js'), import('../../access/Users.js')]);
  await withStore(flags.db, (store) => work(new Users(store)));
}

async function password(): Promise<string> {
  return (await import('../askPassword.js')).askPassword();
}

/** A misspelt role would give a user who can sign in and do nothing. */
async function checkRole(role: string, flags: RoleFlags): Promise<void> {
  if (flags.ownRole) return;
  const { loadRoles } = await import('../../web/signIn/loadRoles.js');
  const known = loadRoles(flags.dir).names;
  if (known.includes(role)) return;
  throw new BreadError(
    `No role "${role}". ${suggest(role, known)} For a role of your own, give --dir for its roles.json, or --own-role.`,
  );
}

function addRoleFlags(command: Command): Command {
  return command
    .option('--dir <DIR>', 'the project whose roles.json declares the role', '.')
    .option('--own-role', 'accept a role that is declared in code');
}

export function addUserCommand(program: Command): void {
  const user = program.command('user').description('manage who can sign in');
  const command = (name: string, description: string): Command =>
    user.command(name).description(description).addOption(databaseOption());

  addRoleFlags(command('add', 'add a user, and switch sign-in on; asks for the password, or reads standard input'))
    .argument('<NAME>', "the user's name")
    .requiredOption('--role <ROLE>', 'viewer, editor, admin, or a role of your own')
    .action(async (name: string, flags: RoleFlags & { role: string }) => {
      await checkRole(flags.role, flags);
      await withUsers(flags, async (users) => {
        if (await users.find(name)) throw new BreadError(`There is already a user "${name}".`);
        await users.add(name, flags.role, await password());
        console.log(`Added ${name} as ${flags.role}. Sign-in is on.`);
      });
    });

  command('list', 'list the users and their roles').action((flags: Flags) =>
    withUsers(flags, async (users) => {
      const rows = (await users.list()).map((account) => [account.name, account.role, day(account.created_at)]);
      if (rows.length > 0) printTable([['NAME', 'ROLE', 'ADDED'], ...rows]);
      else console.log(`No users. Sign-in is ${(await users.store.state()).signIn ? 'on' : 'off'}.`);
    }),
  );

  command('passwd', "change a user's password, and end their sessions")
    .argument('<NAME>', "the user's name")
    .action((name: string, flags: Flags) =>
      withUsers(flags, async (users) => {
        await users.get(name);
        await users.setPassword(name, await password());
        console.log(`Changed the password of ${name}, and ended their sessions.`);
      }),
    );

  addRoleFlags(command('role', 'give a user another role'))
    .argument('<NAME>', "the user's name")
    .argument('<ROLE>', 'viewer, editor, admin, or a role of your own')
    .action(async (name: string, role: string, flags: RoleFlags) => {
      await checkRole(role, flags);
      await withUsers(flags, (users) => users.setRole(name, role));
      console.log(`${name} is now ${role}.`);
    });

  command('remove', 'remove a user, with their sessions, tokens and saved views')
    .argument('<NAME>', "the user's name")
    .action((name: string, flags: Flags) =>
      withUsers(flags, async (users) => {
        await users.remove(name);
        console.log(`Removed ${name}.`);
        if ((await users.list()).length > 0) return;
        console.log('Nobody can sign in now, and sign-in is still on. Add a user, or run "bread-admin user off".');
      }),
    );

  command('off', 'switch sign-in off, once every user is removed').action((flags: Flags) =>
    withUsers(flags, async (users) => {
      await users.switchOff();
      console.log('Sign-in is off. Servers now answer on loopback addresses only.');
    }),
  );
}
