import { existsSync } from 'node:fs';
import { findBrowser } from './findBrowser.js';
import { install } from './install.js';
import { exitOnFailure, run, runTool } from './run.js';

async function installBrowser() {
  if (findBrowser()) return;
  const { chromium } = await import('@playwright/test');
  if (existsSync(chromium.executablePath())) return;

  // Ubuntu's chromium package only points at a snap, so the system's package is tried on Debian alone.
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version') && !existsSync('/etc/lsb-release')) {
    const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
    run('apt-get', ['update', '-qq'], options);
    run('apt-get', ['install', '-qq', '-y', '--no-install-recommends', 'chromium', 'fonts-liberation'], options);
    if (findBrowser()) return;
  }
  if (runTool('@playwright/test', 'playwright', ['install', 'chromium']) === 0) return;
  console.error('No browser could be installed. Install Chromium or Chrome, and put its path in BREAD_BROWSER.');
  process.exit(1);
}

const steps = {
  lint: () => runTool('@biomejs/biome', 'biome', ['check', '.']),
  types: () => runTool('typescript', 'tsc', []),
  build: () => run(process.execPath, ['scripts/build.js']),
  'unit tests': () => runTool('vitest', 'vitest', ['run']),
  'browser tests': () => runTool('@playwright/test', 'playwright', ['test']),
};

install();
await installBrowser();

// Every step runs, so that one run shows all that is wrong.
const failed = [];
for (const [name, step] of Object.entries(steps)) {
  console.log(`\n== ${name}`);
  if (step() !== 0) failed.push(name);
}
console.log(failed.length > 0 ? `\nFailed: ${failed.join(', ')}.` : '\nAll checks passed.');
exitOnFailure(failed.length);
