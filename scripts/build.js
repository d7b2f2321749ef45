import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exitOnFailure, root, runTool } from './run.js';

function filesIn(folder) {
  return readdirSync(folder, { recursive: true }).filter((file) => /\.(js|d\.ts)$/.test(file));
}

// A server that runs from dist/ loads files as it needs them, so each is moved into place whole.
const dist = join(root, 'dist');
mkdirSync(dist, { recursive: true });
const staging = mkdtempSync(join(root, '.build-'));
const status = runTool('typescript', 'tsc', ['-p', 'tsconfig.build.json', '--outDir', staging]);

for (const file of filesIn(staging)) {
  if (file === join('cli', 'main.js')) chmodSync(join(staging, file), 0o755);
  mkdirSync(dirname(join(dist, file)), { recursive: true });
  renameSync(join(staging, file), join(dist, file));
}
rmSync(staging, { recursive: true });

for (const file of filesIn(dist)) {
  if (!existsSync(join(root, 'app', file.replace(/\.(js|d\.ts)$/, '.ts')))) rmSync(join(dist, file), { force: true });
}
exitOnFailure(status);
