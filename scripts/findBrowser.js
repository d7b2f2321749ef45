import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];

function onPath(name) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return folders.map((folder) => join(folder, file)).find(existsSync);
}

/** The browser that BREAD_BROWSER names, or one on PATH. Undefined leaves the choice to Playwright. */
export function findBrowser() {
  const named = process.env.BREAD_BROWSER;
  if (!named) return NAMES.map(onPath).find(Boolean);
  const found = existsSync(named) ? resolve(named) : onPath(named);
  if (!found) throw new Error(`BREAD_BROWSER is "${named}", which is neither a file nor a program on PATH.`);
  return found;
}
