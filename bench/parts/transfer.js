import assert from 'node:assert/strict';
import { closeSync, copyFileSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { Client } from '../Client.js';
import { COMMAND, discovered } from '../contenders.js';
import { benchPath, charactersFile, reading } from '../data.js';
import { median, sample } from '../measure.js';
import { peakMemory, startServer, timeCommand } from '../processes.js';
import { against, count, figure, printTable } from '../report.js';

const SMALL = 100_000;
const LARGE = 1_000_000;
const EXPORT_SPEED = { atLeast: 150_000 };
const EXPORT_MEMORY = { atMost: 200 };
const EXPORT_TARGET = '150,000 rows/s; under 200 MiB';

function checkLines(csv, rows) {
  assert.equal(csv.trimEnd().split('\n').length, rows + 1, 'The export has another number of lines.');
}

async function timeExport(rows, csv) {
  const output = openSync(csv, 'w');
  const result = await timeCommand([COMMAND, 'export', charactersFile(rows), 'characters'], output);
  closeSync(output);
  checkLines(readFileSync(csv, 'utf8'), rows);
  return result;
}

/** Imports into the same table, emptied, with its indexes and its foreign key. */
async function timeImport(rows, csv) {
  const [source, target] = [charactersFile(rows), `${csv}.sqlite`];
  copyFileSync(source, target);
  new Database(target).exec('delete from characters; vacuum').close();
  const result = await timeCommand([COMMAND, 'import', target, 'characters', csv]);
  const compare = `select count(*) from characters a join source.characters b using (id, movieId, name)
    where a.birth is b.birth`;
  const same = reading(target, (database) => {
    database.prepare('attach ? as source').run(source);
    return database.prepare(compare).pluck().get();
  });
  assert.equal(same, rows, 'The imported rows differ from the exported ones.');
  return result;
}

async function timeDownload(seconds) {
  const server = await startServer(discovered.args(charactersFile(LARGE)));
  const client = new Client(server.url);
  try {
    await sample(server.client, [discovered.first()], seconds);
    const download = client.get('/data/characters/-/export?_bread_format=csv');
    const memory = peakMemory(server.pid, download);
    const times = [];
    const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
    while (!(await Promise.race([download, pause()]))) {
      times.push((await server.client.get(discovered.first())).milliseconds);
    }
    const { milliseconds, text } = await download;
    checkLines(text(), LARGE);
    return { seconds: milliseconds / 1000, memory: await memory, page: median(times) };
  } finally {
    client.close();
    await server.stop();
  }
}

export default async function transfer({ seconds }) {
  charactersFile(SMALL);
  const folder = mkdtempSync(benchPath('.data/transfer-'));
  try {
    const [smallCsv, largeCsv] = [join(folder, 'small.csv'), join(folder, 'large.csv')];
    await timeExport(SMALL, smallCsv);
    const exported = await timeExport(LARGE, largeCsv);
    const downloaded = await timeDownload(seconds);
    const small = await timeImport(SMALL, smallCsv);
    const large = await timeImport(LARGE, largeCsv);
    const exportRow = (label, result) => [
      `${label} ${count(LARGE)} rows`,
      figure(result.seconds),
      against(LARGE / result.seconds, EXPORT_SPEED),
      against(result.memory, EXPORT_MEMORY),
      EXPORT_TARGET,
    ];
    const importRow = (rows, result, atMost, target) => [
      `Import ${count(rows)} rows`,
      against(result.seconds, { atMost }),
      figure(rows / result.seconds),
      figure(result.memory),
      target,
    ];
    printTable(
      'Export and import',
      `CSV. A command's time includes its start. During the download, the first page took ${figure(downloaded.page)} ms at the median.`,
      ['Job', 'Seconds', 'Rows/s', 'Peak MiB', 'Target'],
      [
        exportRow('Export', exported),
        exportRow('Download', downloaded),
        importRow(SMALL, small, 5, 'under 5 s'),
        importRow(LARGE, large, small.seconds * 10, 'ten times the time; flat memory'),
      ],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
