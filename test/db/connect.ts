import { onTestFinished } from 'vitest';
import { Connection } from '../../app/db/Connection.js';

/** A connection that closes when the test ends. */
export function connect(...args: ConstructorParameters<typeof Connection>): Connection {
  const connection = new Connection(...args);
  onTestFinished(() => connection.close());
  return connection;
}

/** The error that `promise` rejects with. */
export function failure(promise: Promise<unknown>): Promise<any> {
  return promise.then(
    () => Promise.reject(new Error('Expected a failure.')),
    (error) => error,
  );
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export function series(count: number): string {
  return `with recursive s(n) as (select 1 union all select n + 1 from s where n < ${count}) select n from s`;
}

/** Lets a test decide when concurrent work goes on. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

export async function schemaOf(connection: Connection) {
  const { engine, ask, options } = connection.session;
  return Object.fromEntries((await engine.readSchema(ask, options.schemas)).map((table) => [table.id, table]));
}
