import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { install } from '../scripts/install.js';
import { exitOnFailure, run } from '../scripts/run.js';

const PARTS = ['pages', 'scale', 'postgres', 'busy', 'wide', 'transfer'];
const USAGE = `Usage: npm run bench -- [PART...] [flags]

Prints Markdown. The parts are ${PARTS.join(', ')}; all of them run unless some are named.

  --rows N,N      the table sizes for "pages" (default: 100000,1000000)
  --seconds S     how long each page is timed on each server (default: 0.6)
  --no-adminjs    leave out AdminJS, and do not install it
  --no-build      measure dist/ as it is`;

function readSettings() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rows: { type: 'string', default: '100000,1000000' },
      seconds: { type: 'string', default: '0.6' },
      'no-adminjs': { type: 'boolean' },
      'no-build': { type: 'boolean' },
    },
  });
  const sizes = values.rows.split(',').map(Number);
  const seconds = Number(values.seconds);
  const unknown = positionals.find((part) => !PARTS.includes(part));
  if (unknown) throw new Error(`There is no part "${unknown}".`);
  if (!sizes.every((rows) => Number.isInteger(rows) && rows >= 10_000)) throw new Error('--rows starts at 10000.');
  if (!(seconds > 0)) throw new Error('--seconds takes a number above 0.');
  const parts = positionals.length > 0 ? positionals : PARTS;
  return { parts, sizes, seconds, adminjs: !values['no-adminjs'], build: !values['no-build'] };
}

let settings;
try {
  settings = readSettings();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(1);
}

install();
if (settings.build) exitOnFailure(run(process.execPath, ['scripts/build.js'], { stdio: ['ignore', 2, 2] }));
// Ending through exit lets each server that was started be stopped.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const machine = `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`Measured on ${machine}, with Node ${process.versions.node} on ${process.platform}.`);
for (const part of settings.parts) await (await import(`./parts/${part}.js`)).default(settings);
