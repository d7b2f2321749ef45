import { Client } from '../Client.js';
import { casesFor, checkedPaths } from '../cases.js';
import { discovered } from '../contenders.js';
import { charactersFile } from '../data.js';
import { median, sample } from '../measure.js';
import { memoryOf, startServer } from '../processes.js';
import { against, count, figure, printTable } from '../report.js';

const ROWS = 1_000_000;
// Each request differs from the last, so that no cache can answer it.
const SLOW = [
  (round) => discovered.search(`nobody${round}`),
  (round) => `/data/characters?sort=birth&page=${round + 2}`,
];

/** An indexed page while a search that misses and an unindexed sort run without pause. */
export default async function busy({ seconds }) {
  const database = charactersFile(ROWS);
  const server = await startServer(discovered.args(database));
  try {
    const paths = await checkedPaths(discovered, server.client, casesFor(database)[0]);
    const idle = await sample(server.client, paths, seconds * 3);
    let measuring = true;
    const slow = SLOW.map(async (path) => {
      const client = new Client(server.url);
      const times = [];
      while (measuring) times.push((await client.get(path(times.length))).milliseconds);
      client.close();
      return median(times);
    });
    const loaded = await sample(server.client, paths, seconds * 8);
    measuring = false;
    const [search, sort] = await Promise.all(slow);
    printTable(
      `While two slow queries run, ${count(ROWS)} rows`,
      'A search that misses and an unindexed sort are asked for without pause, each on a connection of its own.',
      ['Measure', 'Figure', 'Target'],
      [
        ['First page when idle, median ms', figure(median(idle)), ''],
        ['First page meanwhile, median ms', against(median(loaded), { atMost: 10 }), 'under 10'],
        ['First page meanwhile, slowest ms', figure(loaded.reduce((a, b) => Math.max(a, b))), ''],
        ['The search, median ms', figure(search), ''],
        ['The sort, median ms', figure(sort), ''],
        ['Memory with the reader processes, MiB', figure(memoryOf(server.pid)), ''],
      ],
    );
  } finally {
    await server.stop();
  }
}
