import { casesFor } from '../cases.js';
import { declared, discovered } from '../contenders.js';
import { charactersFile } from '../data.js';
import { timePages } from '../measure.js';
import { against, figure, printTable } from '../report.js';

/** Whether an indexed page costs the same at 10 million rows as at 100,000. */
export default async function scale({ seconds }) {
  const sizes = [100_000, 10_000_000].map(charactersFile).map((database) => ({ database, cases: casesFor(database) }));
  const entries = [declared, discovered].flatMap((contender) => sizes.map((size) => ({ contender, ...size })));
  const results = await timePages(entries, seconds);
  const pairs = [results.slice(0, 2), results.slice(2)];
  printTable(
    '10,000,000 rows',
    'Median ms. The target for an indexed page is at most 1.5× its time at 100,000 rows.',
    ['Page', 'Declared, 100k', '10M', 'Ratio', 'Discovered, 100k', '10M', 'Ratio'],
    sizes[0].cases.map(({ key, label, indexed }) => [
      label,
      ...pairs.flatMap(([small, large]) => [
        figure(small[key]),
        figure(large[key]),
        indexed ? against(large[key] / small[key], { atMost: 1.5 }, '×') : 'no target',
      ]),
    ]),
  );
}
