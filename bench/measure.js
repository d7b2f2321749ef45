import { checkedPaths } from './cases.js';
import { memoryOf, startServer } from './processes.js';

const ROUNDS = 3;
const STARTS = 5;

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Asks for the paths in turn, one request at a time, and gives each request's milliseconds. */
export async function sample(client, paths, seconds) {
  const times = [];
  for (const end = performance.now() + seconds * 1000; times.length < 2 || performance.now() < end; ) {
    times.push((await client.get(paths[times.length % paths.length])).milliseconds);
  }
  return times;
}

/**
 * Times each page on each entry, `{ contender, database, cases }`, and gives for each entry its medians by page and its
 * memory afterwards. The entries take turns, so that a busy moment of the machine falls on all alike.
 */
export async function timePages(entries, seconds) {
  const runs = [];
  try {
    for (const entry of entries) {
      runs.push({ ...entry, server: await startServer(entry.contender.args(entry.database)), result: {} });
    }
    for (const [index, { key }] of entries[0].cases.entries()) {
      for (const run of runs) {
        run.paths = await checkedPaths(run.contender, run.server.client, run.cases[index]);
        run.times = [];
        // Not counted: the engine is still compiling, and the first page is the first to run most of the code.
        await sample(run.server.client, run.paths, index === 0 ? seconds * 3 : seconds / 2);
      }
      for (let round = 0; round < ROUNDS; round++) {
        for (const run of runs) run.times.push(await sample(run.server.client, run.paths, seconds / ROUNDS));
      }
      for (const run of runs) run.result[key] = median(run.times.flat());
    }
    return runs.map((run) => ({ ...run.result, memory: memoryOf(run.server.pid) }));
  } finally {
    await Promise.all(runs.map((run) => run.server.stop()));
  }
}

/** The median milliseconds from starting the process to the end of its first response. */
export async function timeStart(args, path) {
  const times = [];
  for (let round = 0; round < STARTS; round++) {
    const start = performance.now();
    const server = await startServer(args);
    await server.client.get(path);
    times.push(performance.now() - start);
    await server.stop();
  }
  return median(times);
}
