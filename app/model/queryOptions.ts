import type { Expression, SqlBool } from 'kysely';
import type { Exact } from '../types/PropertyType.js';
import type { BreadModel } from './BreadModel.js';
import type { RowKey } from './keys.js';

/** A record of a model that is known only by name. */
export type AnyRecord = BreadModel & Record<string, unknown>;

type Member<M> = { [K in keyof M]-?: M[K] extends (...args: never[]) => unknown ? never : K }[keyof M] & string;
type Related<V> = V extends readonly (infer R)[] ? Extract<R, BreadModel> : Extract<V, BreadModel>;

export type RelationshipName<M> = string extends keyof M
  ? string
  : { [K in Member<M>]: [Related<M[K]>] extends [never] ? never : K }[Member<M>];
export type PropertyName<M> = string extends keyof M ? string : Exclude<Member<M>, RelationshipName<M>>;

export type Values<M> = string extends keyof M ? Record<string, unknown> : { [K in Member<M>]?: M[K] | Exact };

type Operand<V> = V | Exact | (V extends number ? bigint : never);

export interface Operators<V> {
  eq?: Operand<V> | null;
  /** Matches NULL too. */
  ne?: Operand<V> | null;
  lt?: Operand<V>;
  lte?: Operand<V>;
  gt?: Operand<V>;
  gte?: Operand<V>;
  in?: readonly (Operand<V> | null)[];
  contains?: string;
  startswith?: string;
  isnull?: boolean;
}

type Condition<V> = Operand<V> | null | readonly (Operand<V> | null)[] | Operators<V>;

type Conditions<M> = string extends keyof M
  ? Readonly<Record<string, unknown>>
  : { [K in PropertyName<M> & keyof M]?: Condition<NonNullable<M[K]>> } & {
      [K in RelationshipName<M> & keyof M]?: Related<M[K]> | Where<Related<M[K]>> | null;
    };

/** Conditions by property or relationship, a Kysely expression, or a list of these. All must hold. */
export type Where<M = AnyRecord> = Conditions<M> | Expression<SqlBool> | readonly Where<M>[];

export type Direction = 'asc' | 'desc';

/** An object puts names that are numbers first, so those need the list of pairs. */
export type OrderBy<M = AnyRecord> =
  { [K in PropertyName<M>]?: Direction } | readonly (readonly [PropertyName<M>, Direction])[];

export type With<M = AnyRecord> = string extends keyof M
  ? readonly string[] | { readonly [name: string]: true | With }
  : readonly RelationshipName<M>[] | { [K in RelationshipName<M> & keyof M]?: true | With<Related<M[K]>> };

type Nested<V, W> = V extends readonly (infer R)[] ? Loaded<R, W>[] & V : V extends BreadModel ? Loaded<V, W> : V;

/** `M`, with the relationships that `W` names known to be loaded. */
export type Loaded<M, W> = [W] extends [readonly (infer K)[]]
  ? M & { [P in K & keyof M]-?: Exclude<M[P], undefined> }
  : [W] extends [object]
    ? { [P in keyof W & keyof M]-?: Nested<Exclude<M[P], undefined>, W[P]> } & M
    : M;

type KeyPart = string | number | bigint | boolean | Uint8Array | null;

/** A key's value; a composite key's values, in order or by property; or the record itself. */
export type Key = KeyPart | readonly KeyPart[] | Readonly<Record<string, KeyPart>> | BreadModel | RowKey;

export interface Criteria<M = AnyRecord> {
  where?: Where<M> | undefined;
  /** Words that must each be found in one of the searched fields. */
  search?: string | undefined;
}

export interface ListOptions<M = AnyRecord, W = With<M>> extends Criteria<M> {
  orderBy?: OrderBy<M> | undefined;
  limit?: number | undefined;
  offset?: number | undefined;
  /** From 1, with `perPage` records on each. Default: 50. */
  page?: number | undefined;
  perPage?: number | undefined;
  with?: W | undefined;
}

export interface PageOptions<M = AnyRecord, W = With<M>> extends Criteria<M> {
  orderBy?: OrderBy<M> | undefined;
  /** Default: 50. */
  size?: number | undefined;
  /** A `next`, `previous` or `last` of an earlier page with the same order. */
  cursor?: string | undefined;
  page?: number | undefined;
  with?: W | undefined;
  /** Loads only the start of long texts and the size of BLOBs. Such records are for showing. */
  preview?: boolean | undefined;
}

export interface Page<M = AnyRecord> {
  records: M[];
  next: string | null;
  previous: string | null;
  last: string | null;
  /** How many records come before these, where that is known. */
  offset: number | null;
}
