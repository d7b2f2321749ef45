export function figure(value) {
  if (!Number.isFinite(value)) return '–';
  const digits = value < 10 ? 2 : value < 100 ? 1 : 0;
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export function count(value) {
  return value.toLocaleString('en-US');
}

/** A figure beside its target, marked if it misses. */
export function against(value, { atMost = Infinity, atLeast = -Infinity }, unit = '') {
  if (!Number.isFinite(value)) return '–';
  return `${figure(value)}${unit}${value <= atMost && value >= atLeast ? '' : ' **missed**'}`;
}

export function printTable(title, note, head, rows) {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${note}\n\n${lines.join('\n')}`);
}
