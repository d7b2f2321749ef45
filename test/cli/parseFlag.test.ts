import { expect, test } from 'vitest';
import { parseDuration, parsePort, parseProxies, parseSize } from '../../app/cli/parseFlag.js';

test('times and sizes are read with their units, in any letter case', () => {
  expect(['30', '1.5s', '500ms', '2 MIN'].map(parseDuration)).toEqual([30_000, 1500, 500, 120_000]);
  expect(['25MB', '500 kb', '1MiB', '10B'].map(parseSize)).toEqual([25e6, 5e5, 1_048_576, 10]);
});

test('proxies are addresses, ranges or the names of ranges', () => {
  expect(parseProxies('loopback, 10.0.0.0/8,::1')).toBe('loopback,10.0.0.0/8,::1');
});

test.each([
  [parseDuration, ['', '0', '-1', 'soon', '3 constructor', '99999999s']],
  [parseSize, ['25', '0MB', '1,5MB', '2 floppies']],
  [parsePort, ['', '-1', '80.5', '65536', 'http']],
  [parseProxies, ['', 'true', '10.0.0.0/33', '10.0.0.0/0', '10.0.0.1/8/8']],
])('%o refuses what it cannot read', (parse, texts) => {
  for (const text of texts) expect(() => parse(text), text).toThrow(/^Give /);
});
