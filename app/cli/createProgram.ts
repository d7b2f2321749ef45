import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packagePath } from '../web/packagePath.js';
import { addCheckCommand } from './commands/check.js';
import { addDemoCommand } from './commands/demo.js';
import { addExportCommand } from './commands/export.js';
import { addGenerateCommand } from './commands/generate.js';
import { addHistoryCommand } from './commands/history.js';
import { addImportCommand } from './commands/import.js';
import { addOpenCommand } from './commands/open.js';
import { addServeCommand } from './commands/serve.js';
import { addTokenCommand } from './commands/token.js';
import { addUserCommand } from './commands/user.js';
import { hidePasswords } from './hidePasswords.js';

/** Every command is defined at each start, so a command's file imports its heavy code inside its action. */
const COMMANDS = [
  addDemoCommand,
  addOpenCommand,
  addServeCommand,
  addGenerateCommand,
  addCheckCommand,
  addImportCommand,
  addExportCommand,
  addUserCommand,
  addTokenCommand,
  addHistoryCommand,
];

export function createProgram(): Command {
  const about: { description: string; version: string } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('bread-admin')
    .description(about.description)
    .version(about.version)
    .configureOutput({
      outputError: (message, write) => write(`${hidePasswords(message).trim().replaceAll('\n', ' ')}\n`),
    });
  for (const add of COMMANDS) add(program);
  return program;
}
