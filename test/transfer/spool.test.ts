import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { BreadDatabase } from '../../app/model/BreadDatabase.js';
import { exportRows } from '../../app/transfer/exportRows.js';
import { spool } from '../../app/transfer/spool.js';
import { engines } from '../support/engines.js';
import { folderWith } from '../support/folders.js';
import { collect } from './files.js';

// 12 MB, which is more than is held in memory.
const CHUNKS = Array.from({ length: 40 }, (_, at) => (at % 2 ? randomBytes(300_000) : `${at}é`.repeat(80_000)));

function source(failure?: Error) {
  const state = { given: 0, closed: false };
  async function* chunks() {
    try {
      for (const chunk of CHUNKS) {
        state.given++;
        yield chunk;
      }
      if (failure) throw failure;
    } finally {
      state.closed = true;
    }
  }
  return { state, chunks: spool(chunks()) };
}

function useTemporaryFolder(folder) {
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, folder);
}

afterEach(() => vi.unstubAllEnvs());

test('the source ends ahead of its reader, who gets every byte, and no file can be seen', async () => {
  const folder = folderWith({});
  useTemporaryFolder(folder);
  const { state, chunks } = source();
  const first = await chunks.next();
  await expect.poll(() => state.closed, { timeout: 10_000 }).toBe(true);
  expect(readdirSync(folder)).toEqual([]);
  expect((await collect([first.value, await collect(chunks)])).equals(await collect(CHUNKS))).toBe(true);
});

test('with no temporary folder the source waits for its reader, and ends if that leaves', async () => {
  useTemporaryFolder(join(folderWith({}), 'none'));
  expect((await collect(source().chunks)).equals(await collect(CHUNKS))).toBe(true);
  const { state, chunks } = source();
  await chunks.next();
  for (let turn = 0; turn < 200; turn++) await setImmediate();
  expect(state.closed).toBe(false);
  await chunks.return(undefined);
  expect(state.closed).toBe(true);
  expect(state.given).toBeLessThan(CHUNKS.length);
});

test('a source that fails does not look finished', async () => {
  await expect(collect(source(new Error('Lost.')).chunks)).rejects.toThrow('Lost.');
});

test.each(engines)('a download that is not being read holds nothing up, on $name', async (engine) => {
  const target = await engine.create(`create table notes (id SERIAL_KEY, body text);
    with recursive n(i) as (select 1 union all select i + 1 from n where i < 6000)
    insert into notes (body) select '${'x'.repeat(1000)}' from n`);
  const db = await BreadDatabase.open(target, { discover: true, lockTimeout: 15_000 });
  onTestFinished(() => db.close());
  const download = await exportRows(db.manager('notes').mapping, { format: 'jsonl', patience: 60_000 });
  onTestFinished(() => void download.destroy());
  // Either engine keeps this waiting for as long as a cursor is open on the table.
  await db.connection.perform('drop table notes');
  expect(String(await collect(download)).match(/\n/g)).toHaveLength(6000);
});
