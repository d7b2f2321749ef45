import assert from 'node:assert/strict';
import { discovered } from '../contenders.js';
import { WIDE, wideFile } from '../data.js';
import { median, sample, timeStart } from '../measure.js';
import { startServer } from '../processes.js';
import { count, figure, printTable } from '../report.js';

const CHILDREN = `parent of ${count(WIDE.children)} children`;
const PAGES = [
  [`Home page, ${WIDE.tables} tables`, '/', `/data/table_${WIDE.tables}"`],
  [`List, ${WIDE.columns} columns`, '/data/broad', 'c1 of row 50'],
  [`Edit form, ${WIDE.columns} columns`, '/data/broad/7/edit', `c${WIDE.columns - 1} of row 7`],
  [`Read, ${CHILDREN}`, '/data/parents/1', 'Kid 1'],
  [`Edit form, ${CHILDREN}`, '/data/parents/1/edit', 'The parent'],
  [`Delete preview, ${CHILDREN}`, '/data/parents/1/delete', 'Kid 1'],
];

/** Many tables, many columns and many children. */
export default async function wide({ seconds }) {
  const args = discovered.args(wideFile());
  const rows = [[`Start to home page, ${WIDE.tables} tables`, figure(await timeStart(args, '/')), '', '']];
  const server = await startServer(args);
  try {
    for (const [label, path, expected] of PAGES) {
      const { milliseconds, text } = await server.client.get(path);
      assert.ok(text().includes(expected), `${path} does not show "${expected}".`);
      const times = await sample(server.client, [path], seconds);
      rows.push([label, figure(milliseconds), figure(median(times)), figure(Buffer.byteLength(text()) / 1000)]);
    }
  } finally {
    await server.stop();
  }
  printTable('Wide databases', 'All discovered, in one database.', ['Page', 'First, ms', 'Median ms', 'kB'], rows);
}
