import { isIP } from 'node:net';
import { InvalidArgumentError } from 'commander';

/** The longest delay that Node's timers and PostgreSQL's statement_timeout can hold. */
const MAX_MILLISECONDS = 2 ** 31 - 1;

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a number from 1 to 65535, or 0 for any free port.');
}

/** Reads a number and its unit. Gives 0 for anything else. */
function amount(text: string, units: Record<string, number>): number {
  const [, number, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]*)\s*$/i.exec(text) ?? [];
  return Math.round(Number(number) * Number(units[unit.toLowerCase()])) || 0;
}

/** Gives milliseconds. */
export function parseDuration(text: string): number {
  const milliseconds = amount(text, { '': 1000, ms: 1, s: 1000, m: 60_000, min: 60_000 });
  if (milliseconds > 0 && milliseconds <= MAX_MILLISECONDS) return milliseconds;
  throw new InvalidArgumentError('Give a time such as 30s, 500ms or 2min.');
}

/** Gives bytes. A bare number is refused, since it could as well mean bytes as megabytes. */
export function parseSize(text: string): number {
  const bytes = amount(text, { b: 1, kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 });
  if (bytes > 0) return bytes;
  throw new InvalidArgumentError('Give a size with its unit, such as 500kB or 25MB.');
}

function isProxy(text: string): boolean {
  const [, address = '', bits] = /^([^/]*)(?:\/([1-9]\d*))?$/.exec(text) ?? [];
  const family = isIP(address);
  return family ? Number(bits ?? 1) <= (family === 4 ? 32 : 128) : /^(loopback|linklocal|uniquelocal)$/.test(text);
}

export function parseProxies(text: string): string {
  const proxies = text.split(',').map((proxy) => proxy.trim());
  if (proxies.every(isProxy)) return proxies.join(',');
  throw new InvalidArgumentError('Give addresses or ranges parted by commas, such as 127.0.0.1,10.0.0.0/8.');
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
