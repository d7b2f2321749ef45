import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { exitOnFailure, root, runTool } from './run.js';

// dist/ is overwritten in place, so that a server that is running from it keeps working.
const status = runTool('typescript', 'tsc', ['-p', 'tsconfig.build.json']);

const dist = join(root, 'dist');
if (existsSync(dist)) {
  for (const file of readdirSync(dist, { recursive: true })) {
    const source = file.replace(/\.(js|d\.ts)$/, '.ts');
    if (source !== file && !existsSync(join(root, 'app', source))) rmSync(join(dist, file), { force: true });
  }
  chmodSync(join(dist, 'cli/main.js'), 0o755);
}
exitOnFailure(status);
