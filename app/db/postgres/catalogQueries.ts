// Each query reads one catalogue for all tables at once, so the number of round trips does not grow with the schema.

const RELATIONS = `select c.oid, c.relname, c.relkind, c.relispartition, n.nspname
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'`;

export interface TableRow {
  oid: number;
  schema: string;
  name: string;
  kind: string;
  partition: boolean;
  /** Found by its name alone. */
  visible: boolean;
  onPath: boolean;
  redirects: boolean;
}

export const TABLES = `select oid, nspname as schema, relname as name, relkind as kind, relispartition as partition,
    pg_table_is_visible(oid) as visible, nspname = any(current_schemas(false)) as "onPath",
    oid in (select ev_class from pg_rewrite where ev_type = '3' and is_instead) as redirects
  from (${RELATIONS}) r order by relname, nspname`;

export interface ColumnRow {
  table: number;
  number: number;
  name: string;
  type: number;
  modifier: number;
  declaredType: string;
  notNull: boolean;
  identity: boolean;
  generated: boolean;
  default: string | null;
}

export const COLUMNS = `select attrelid as table, attnum as number, attname as name, atttypid as type,
    atttypmod as modifier, format_type(atttypid, atttypmod) as "declaredType", attnotnull as "notNull",
    attidentity <> '' as identity, attgenerated <> '' as generated, pg_get_expr(adbin, adrelid) as default
  from pg_attribute join (${RELATIONS}) r on r.oid = attrelid left join pg_attrdef on adrelid = attrelid and adnum = attnum
  where attnum > 0 and not attisdropped order by attrelid, attnum`;

export interface TypeRow {
  oid: number;
  name: string;
  /** The type under a domain, or 0. */
  base: number;
  baseName: string;
  baseModifier: number;
  /** The type of an array's items, or 0. */
  element: number;
  notNull: boolean;
  default: string | null;
  ordered: boolean;
  /** An enum's labels, as JSON. */
  labels: string | null;
}

export const TYPES = `with ordered as (
    select opcintype as oid from pg_opclass join pg_am on pg_am.oid = opcmethod where amname = 'btree' and opcdefault)
  select t.oid, typname as name, typbasetype as base, format_type(typbasetype, typtypmod) as "baseName",
    typtypmod as "baseModifier", case when typcategory = 'A' then typelem else 0 end as element,
    typnotnull as "notNull", pg_get_expr(typdefaultbin, 0) as default,
    typtype in ('e', 'r', 'm') or t.oid in (select oid from ordered union select castsource from pg_cast
      where castmethod = 'b' and castcontext = 'i' and casttarget in (select oid from ordered)) as ordered,
    case when typtype = 'e' then (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = t.oid)
      end as labels
  from pg_type t where typrelid = 0`;

export interface ConstraintRow {
  table: number;
  domain: number;
  name: string;
  kind: 'p' | 'f' | 'c';
  /** Column numbers, parted by spaces. */
  columns: string | null;
  foreignTable: number;
  foreignColumns: string | null;
  onDelete: string;
  expression: string | null;
}

// A foreign key to a partitioned table is repeated for each partition, with the original as its parent.
export const CONSTRAINTS = `select conrelid as table, contypid as domain, conname as name, contype as kind,
    array_to_string(conkey, ' ') as columns, confrelid as "foreignTable", array_to_string(confkey, ' ') as "foreignColumns",
    confdeltype as "onDelete", pg_get_expr(conbin, conrelid) as expression
  from pg_constraint where contype in ('p', 'c') or (contype = 'f' and conparentid = 0) order by oid`;

export interface IndexRow {
  table: number;
  name: string;
  /** Column numbers, parted by spaces. 0 is an expression. */
  columns: string;
  keyCount: number;
  unique: boolean;
}

export const INDEXES = `select indrelid as table, c.relname as name, indkey::text as columns, indnkeyatts as "keyCount",
    indisunique as unique
  from pg_index join pg_class c on c.oid = indexrelid join pg_am on pg_am.oid = c.relam
  where amname = 'btree' and indisvalid and indpred is null order by indexrelid`;

// xmin is the transaction that last wrote a catalogue row. Objects numbered below 16384 are PostgreSQL's own.
export const SCHEMA_VERSION = `with own as (select oid, xmin from pg_class where oid >= 16384 and relpersistence <> 't')
  select count(*) || '.' || coalesce(sum(xmin::text::bigint), 0) as version from (
    select xmin from own
    union all select xmin from pg_attribute where attrelid >= 16384 and attnum > 0 and attrelid in (select oid from own)
    union all select xmin from pg_attrdef where adrelid in (select oid from own)
    union all select xmin from pg_constraint where oid >= 16384 and (conrelid = 0 or conrelid in (select oid from own))
    union all select xmin from pg_namespace where nspname !~ '^pg_'
    union all select xmin from pg_rewrite where oid >= 16384
    union all select xmin from pg_enum) written`;
