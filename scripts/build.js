import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { root, runTool } from './run.js';

// dist/ is overwritten in place, so that a server that is running from it keeps working.
process.exitCode = runTool('typescript', 'tsc', ['-p', 'tsconfig.build.json']);

const command = join(root, 'dist/cli/main.js');
if (existsSync(command)) chmodSync(command, 0o755);
