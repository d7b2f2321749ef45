import { install } from '../../scripts/install.js';
import { casesFor } from '../cases.js';
import { adminjs, declared, discovered, floor } from '../contenders.js';
import { benchPath, charactersFile } from '../data.js';
import { timePages, timeStart } from '../measure.js';
import { against, count, figure, printTable } from '../report.js';

const nearFloor = (times) => ({
  text: `at most ${times}× the floor`,
  judge: (ours, key, others) => against(ours[key] / others.floor[key], { atMost: times }, '×'),
});
const beatsPeer = (times) => ({
  text: `${times}× faster than AdminJS`,
  judge: (ours, key, others) => against(others.peer?.[key] / ours[key], { atLeast: times }, '×'),
});

const TARGETS = {
  first: [nearFloor(4), beatsPeer(15)],
  next: [
    { text: 'at most 1.5× the first page', judge: (ours) => against(ours.next / ours.first, { atMost: 1.5 }, '×') },
  ],
  numbered: [beatsPeer(2)],
  filter: [beatsPeer(5)],
  search: [beatsPeer(10)],
  read: [beatsPeer(4)],
  edit: [beatsPeer(4)],
  start: [nearFloor(2)],
  memory: [{ text: 'under 180', judge: (ours) => against(ours.memory, { atMost: 180 }) }],
};

/** The product beside the floor and AdminJS. */
export default async function pages({ sizes, seconds, adminjs: withPeer }) {
  if (withPeer) install(benchPath('adminjs'));
  const contenders = [declared, discovered, floor, ...(withPeer ? [adminjs] : [])];
  for (const rows of sizes) {
    const database = charactersFile(rows);
    const cases = casesFor(database);
    const entries = contenders.map((contender) => ({ contender, database, cases }));
    const results = await timePages(entries, seconds);
    for (const [index, contender] of contenders.entries()) {
      results[index].start = await timeStart(contender.args(database), contender.first());
    }
    const others = { floor: results[2], peer: results[3] };
    const lines = [
      ...cases,
      { key: 'start', label: 'Start to first page' },
      { key: 'memory', label: 'Memory after load, MiB' },
    ];
    printTable(
      `${count(rows)} rows`,
      'Median ms on one connection. Memory is resident, and includes child processes. AdminJS answers with JSON alone.',
      ['Page', ...contenders.map(({ name }) => name), 'Target', 'Declared', 'Discovered'],
      lines.map(({ key, label }) => [
        label,
        ...results.map((result) => figure(result[key])),
        TARGETS[key].map(({ text }) => text).join('; '),
        ...results.slice(0, 2).map((ours) => TARGETS[key].map(({ judge }) => judge(ours, key, others)).join('; ')),
      ]),
    );
  }
}
