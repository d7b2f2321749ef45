import { install } from './install.js';
import { exitOnFailure, run } from './run.js';

install();
// Standard output is left to the command, which may be writing an export to it.
exitOnFailure(run(process.execPath, ['scripts/build.js'], { stdio: ['ignore', 2, 2] }));

const first = process.argv[2];
if (first === undefined || (first.startsWith('-') && !/^(-h|--help|-V|--version)$/.test(first))) {
  process.argv.splice(2, 0, 'demo');
}
// npm moves to the package's folder, but paths are typed relative to where the user stands.
if (process.env.npm_lifecycle_event === 'start' && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
await import('../dist/cli/main.js');
