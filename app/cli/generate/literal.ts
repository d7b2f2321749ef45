const LINE_WIDTH = 120;

function quote(text: string): string {
  const inside = JSON.stringify(text).slice(1, -1);
  return `'${inside.replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
}

function key(name: string): string {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name) ? name : quote(name);
}

function members(value: object): [lead: string, value: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ['', item]);
  return Object.entries(value).flatMap(([name, item]) => (item === undefined ? [] : [[`${key(name)}: `, item]]));
}

/** Plain data as TypeScript on one line. Members that are undefined are left out. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  const inside = members(value).map(([lead, item]) => lead + literal(item));
  return Array.isArray(value) ? `[${inside.join(', ')}]` : `{ ${inside.join(', ')} }`;
}

/** `lead`, the value and `end`, with a line for each member if one line would be too long, or if `open` asks for it. */
export function wrapped(indent: string, lead: string, value: unknown, end: string, open = false): string {
  const line = indent + lead + literal(value) + end;
  if (typeof value !== 'object' || value === null || (!open && line.length <= LINE_WIDTH)) return line;
  const [before, after] = Array.isArray(value) ? '[]' : '{}';
  const lines = members(value).map(([name, item]) => wrapped(`${indent}  `, name, item, ','));
  return [indent + lead + before, ...lines, indent + after + end].join('\n');
}
