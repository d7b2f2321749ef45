import { chmodSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundle } from './bundle.js';
import { exitOnFailure, root, runTool } from './run.js';

function filesIn(folder) {
  return readdirSync(folder, { recursive: true }).filter((file) => /\.(js|d\.ts)$/.test(file));
}

// A server that runs from dist/ loads files as it needs them, so each is moved into place whole.
const dist = join(root, 'dist');
const staging = mkdtempSync(join(root, '.build-'));
process.on('exit', () => rmSync(staging, { recursive: true, force: true }));

exitOnFailure(runTool('typescript', 'tsc', ['-p', 'tsconfig.build.json', '--outDir', staging]));
await bundle(staging);
chmodSync(join(staging, 'cli/main.js'), 0o755);

const built = new Set(filesIn(staging));
for (const file of built) {
  mkdirSync(dirname(join(dist, file)), { recursive: true });
  renameSync(join(staging, file), join(dist, file));
}
for (const file of filesIn(dist)) if (!built.has(file)) rmSync(join(dist, file), { force: true });
