import type { Expression } from 'kysely';
import type { ZodType } from 'zod';
import type { Option, PropertyType } from '../types/PropertyType.js';
import type { BreadModel } from './BreadModel.js';
import type { Permission } from './Policy.js';
import type { OrderBy, PropertyName, Where } from './queryOptions.js';

export type ModelClass<M extends BreadModel = BreadModel> = (new () => M) & { getClassName(): string };

type TextType = 'text' | 'multiline' | 'password' | 'email' | 'url' | 'uuid' | 'list' | 'any';
type SpeltType = 'decimal' | 'money' | 'date' | 'time' | 'datetime';

/** The built-in types that a model's field of type `V` can have. `json` can hold any. */
type TypeNameFor<V> =
  | 'json'
  | (V extends string ? TextType | SpeltType : never)
  | (V extends number ? 'int' | 'moneyCents' | 'float' | 'percent' | 'list' | 'any' : never)
  | (V extends bigint ? 'int' | 'moneyCents' | 'any' : never)
  | (V extends boolean ? 'bool' : never)
  | (V extends Uint8Array ? 'blob' : never);

export type Options = readonly (string | number | Option)[] | Readonly<Record<string, string>>;

export interface ForeignKey<Name extends string = string> {
  /** The referenced model's name. */
  class: string;
  /** Its property that this one holds. Default: its primary key. */
  key?: string;
  /** Its properties to join, each with the property of this model that it fills. */
  fields?: Readonly<Record<string, Name>>;
  /** The name of the manyToOne relationship that this implies. Default: this property's name without `Id`. */
  as?: string;
  /** Fills that relationship with a record that holds the key and the joined fields, at no further query. */
  partial?: boolean;
}

export interface Property<V = unknown, Name extends string = string> {
  type: (unknown extends V ? TypeNameFor<string | number | boolean | Uint8Array> : TypeNameFor<V>) | PropertyType;
  primary?: boolean;
  /** Neither null nor blank. */
  required?: boolean;
  insert?: boolean;
  update?: boolean;
  foreignKey?: ForeignKey<Name>;
  /** Filled from another table, by a `foreignKey` that names this property in its `fields`. */
  foreign?: { class: string; field: string };
  /** An SQL expression or subquery that gives the value. It names the manager's table by its `tableAlias`. */
  computed?: string | Expression<unknown>;
  /** Left out of lists until it is chosen. */
  secondary?: boolean;
  column?: string;
  label?: string;
  help?: string;
  options?: Options;
  validate?: ZodType;
}

export type Properties<M> = {
  [K in PropertyName<M>]?: Property<unknown extends M[K] ? unknown : NonNullable<M[K]>, PropertyName<M>>;
};

/** `list` offers related records, `choice` fixed options, and `range` two ends for a number or a date. */
export type FilterSource = 'list' | 'text' | 'choice' | 'bool' | 'range';

export interface Filter {
  source: FilterSource;
  label?: string;
  options?: Options;
}

export interface CustomFilter<M> extends Filter {
  source: 'text' | 'choice' | 'bool';
  /** Given what was typed or chosen; `true` or `false` as text for a `bool`. */
  condition(value: string): Where<M>;
}

/** `Custom` names the filters that are not properties. */
export type Filters<M, Custom extends string = never> = { [K in PropertyName<M>]?: Filter } & {
  [K in Custom]: CustomFilter<M>;
};

export interface AvailableFilter {
  /** Its parameter in a list's URL: a property's name, unless it has a condition of its own. */
  name: string;
  label: string;
  source: FilterSource;
  options: readonly Option[];
  condition: ((value: string) => Where) | null;
}

/** What deleting a record does to the records that point to it. */
export type OnDelete = 'restrict' | 'cascade' | 'setNull' | 'setDelete' | 'database';

interface Target {
  class: string;
  /** Each native property, with the foreign property that it equals. Default: the one foreign key between the two. */
  on?: Readonly<Record<string, string>>;
  /** A condition on the foreign side. */
  where?: Where;
  ignoreCase?: boolean;
}

export type Relationship = { label?: string } & (
  | (Target & { kind: 'manyToOne' })
  | (Target & {
      kind: 'oneToOne';
      onDelete?: OnDelete;
      /** Where each side holds the other's key: the native properties to fill, each with its foreign property. */
      twoWay?: Readonly<Record<string, string>>;
    })
  | (Target & { kind: 'oneToMany'; onDelete?: OnDelete; orderBy?: OrderBy; inline?: boolean })
  | {
      kind: 'manyToMany';
      class: string;
      /** The link table's model. */
      through: string;
      /** The link model's relationships to this model and to the other, where there is more than one to choose. */
      from?: string;
      to?: string;
      where?: Where;
      orderBy?: OrderBy;
      /** What happens to the link rows. Default: cascade. */
      onDelete?: OnDelete;
    }
  | {
      kind: 'manyToOneVariant';
      /** The property whose value chooses the variant. */
      type: string;
      variants: Readonly<Record<string, Target & { on: Readonly<Record<string, string>> }>>;
    }
);

export type Relationships<M = Record<string, unknown>> = {
  [K in Exclude<keyof M, keyof BreadModel> & string]?: Relationship;
};

/** The models whose records are listed under a record. `key` is their property that points here. */
export type Children = readonly (
  | string
  | { class: string; key?: string; label?: string; inline?: boolean; onDelete?: OnDelete }
)[];

/** Single-table inheritance: the class for each value of one property. */
export interface Inheritance<M extends BreadModel> {
  property: PropertyName<M>;
  classes: Readonly<Record<string, ModelClass<M>>>;
}

export interface SummaryItem {
  label: string;
  value: string | number | bigint | null;
}

/** A message to show when it is done, if any. */
// biome-ignore lint/suspicious/noConfusingVoidType: an action that returns nothing has to fit
type Outcome = string | void | Promise<string | void>;

export type CustomAction<M = BreadModel> = {
  name: string;
  label: string;
  /** A question to ask first. */
  confirm?: string;
  /** What a user must be allowed. Default: `read` for a link, `edit` for one that runs. */
  permission?: Permission;
} & (
  | { scope: 'table'; href: string }
  | { scope: 'table'; run(): Outcome }
  | { scope: 'record'; when?(record: M): boolean; href(record: M): string }
  | { scope: 'record'; when?(record: M): boolean; run(record: M): Outcome }
  | { scope: 'bulk'; run(records: M[]): Outcome }
);

export interface NamedView {
  name: string;
  /** A list's query string, such as `year__gte=1990&sort=-year`. */
  query: string;
}

export type FieldAccess<M> = { [K in PropertyName<M>]?: 'hidden' | 'readOnly' };
