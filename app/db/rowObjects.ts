import type { Row } from './queryBuilder.js';

type Class<T> = new (...args: never[]) => T;

/** The class to make from each row. The constructor runs first, so it never overwrites a column. */
export type ObjectShape<T> =
  | (new () => T)
  | { class: Class<T>; args?: readonly unknown[]; construct?: boolean }
  | { classFor: (row: Row) => Class<T>; args?: readonly unknown[]; construct?: boolean };

export function fill<T extends object>(target: T, row: Row): T {
  for (const [name, value] of Object.entries(row)) {
    if (name !== '__proto__') Reflect.set(target, name, value);
  }
  return target;
}

export function objectMaker<T extends object>(shape: ObjectShape<T>): (row: Row) => T {
  if (typeof shape === 'function') return (row) => fill(new shape(), row);
  return (row) => {
    const chosen = 'class' in shape ? shape.class : shape.classFor(row);
    const made: T =
      shape.construct === false ? Object.create(chosen.prototype) : Reflect.construct(chosen, shape.args ?? []);
    return fill(made, row);
  };
}
