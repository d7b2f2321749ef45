import type { Column, ColumnKind } from '../schema.js';
import type { ColumnRow, ConstraintRow, TypeRow } from './catalogQueries.js';
import { parseChoices, parseLiteral } from './parseExpression.js';

const KINDS = new Map<string, ColumnKind>(
  Object.entries({
    int2: 'int',
    int4: 'int',
    int8: 'int',
    float4: 'float',
    float8: 'float',
    numeric: 'decimal',
    text: 'text',
    varchar: 'text',
    bpchar: 'text',
    citext: 'text',
    name: 'text',
    bool: 'bool',
    date: 'date',
    time: 'time',
    timestamp: 'datetime',
    timestamptz: 'datetime',
    json: 'json',
    jsonb: 'json',
    bytea: 'blob',
    uuid: 'uuid',
  } as const),
);

export interface TypeCatalog {
  types: Map<number, TypeRow>;
  domainChecks: Map<number, ConstraintRow[]>;
}

function isOrdered(oid: number, types: TypeCatalog['types']): boolean {
  const type = types.get(oid);
  const inner = type?.base || type?.element;
  return inner ? isOrdered(inner, types) : (type?.ordered ?? false);
}

/** A numeric's modifier, less 4, ends in its scale as a signed number of 11 bits. */
function scaleOf(modifier: number): number | null {
  return modifier < 4 ? null : Number(BigInt.asIntN(11, BigInt(modifier - 4)));
}

function roundingOf(kind: ColumnKind, scale: number | null): Column['rounding'] {
  if (kind === 'float') return 'float';
  return scale === null ? null : 'scale';
}

function defaultOf(sql: string | null, kind: ColumnKind): Column['default'] {
  if (sql === null || /^NULL(::|$)/.test(sql)) return null;
  const value = parseLiteral(sql, kind);
  return value === undefined ? { sql } : { sql, value };
}

/** A column of a domain is described as its base type, with the domain's default, NOT NULL and checks. */
export function describeColumn(row: ColumnRow, ownChecks: ConstraintRow[], catalog: TypeCatalog): Column {
  let { declaredType, modifier, notNull, default: sql } = row;
  const checks = [...ownChecks];
  let type = catalog.types.get(row.type);
  for (; type?.base; type = catalog.types.get(type.base)) {
    declaredType = type.baseName;
    modifier = type.baseModifier;
    notNull ||= type.notNull;
    sql ??= type.default;
    checks.push(...(catalog.domainChecks.get(type.oid) ?? []));
  }
  const kind = KINDS.get(type?.name ?? '') ?? 'other';
  const scale = kind === 'decimal' ? scaleOf(modifier) : null;
  const listed = checks.map((check) => parseChoices(check.expression ?? '', kind)).find((values) => values !== null);
  return {
    name: row.name,
    declaredType,
    kind,
    nullable: !notNull,
    default: row.generated ? null : defaultOf(sql, kind),
    generated: row.generated,
    autoKey: row.identity || (sql?.startsWith('nextval(') ?? false),
    choices: listed ?? (type?.labels ? JSON.parse(type.labels) : null),
    scale,
    ...(kind === 'text' && modifier > 4 && { maxLength: modifier - 4 }),
    ...(scale !== null && { maxDigits: ((modifier - 4) >> 16) - scale }),
    rounding: roundingOf(kind, scale),
    zoned: kind === 'datetime' ? type?.name === 'timestamptz' : null,
    comparable: isOrdered(row.type, catalog.types),
  };
}
