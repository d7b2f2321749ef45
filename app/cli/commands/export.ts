import { type Command, Option } from 'commander';
import { FORMAT_NAMES, type Format } from '../../transfer/formats.js';
import { addDatabaseFlags, addProjectFlags, type DatabaseFlags } from '../flags.js';
import { collect } from '../parseFlag.js';

export interface ExportFlags extends DatabaseFlags {
  format?: Format;
  output?: string;
  where?: string[];
  search?: string;
  sort?: string;
  columns?: string;
  bom?: boolean;
}

export function addExportCommand(program: Command): void {
  const command = program
    .command('export')
    .description("write a table's rows as CSV, XLSX, JSON or JSON Lines")
    .argument('<DB>', 'an SQLite file or a postgres:// URL')
    .argument('<MODEL>', "a model's name, or a discovered table's")
    .option('-o, --output <FILE>', 'the file to write (default: standard output)')
    .addOption(
      new Option('--format <FORMAT>', "the format (default: by the file's extension, else csv)").choices(FORMAT_NAMES),
    )
    .option('--where <FILTER>', "a filter as in a list's URL, such as year__gte=1990; can be repeated", collect)
    .option('--search <WORDS>', 'only the rows that a search for these words finds')
    .option('--sort <NAMES>', 'the order, such as name,-id')
    .option('--columns <NAMES>', 'the properties to write, such as id,name (default: all)')
    .option('--bom', 'start CSV with the byte-order mark that Excel needs (default: in a file, not in a pipe)')
    .option('--no-bom', 'leave the byte-order mark out');
  addDatabaseFlags(addProjectFlags(command)).action(async (target: string, model: string, flags: ExportFlags) => {
    await (await import('../runExport.js')).runExport(target, model, flags);
  });
}
