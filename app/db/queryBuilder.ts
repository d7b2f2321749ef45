import { type CompiledQuery, type DatabaseConnection, Kysely, type QueryResult } from 'kysely';
import type { Result } from './Driver.js';
import type { Engine } from './Engine.js';

export type Row = Record<string, unknown>;
export type AnyTables = Record<string, Row>;

export function toObjects({ columns, rows }: Result): Row[] {
  return rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
}

interface Runner {
  run(query: CompiledQuery): Promise<Result>;
  stream(query: CompiledQuery): AsyncIterable<Result>;
}

/** A Kysely whose queries run through `runner`, so that they join its transaction and its log. */
export function createQueryBuilder<Tables>(engine: Engine, runner: Runner): Kysely<Tables> {
  const connection: DatabaseConnection = {
    async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
      const result = await runner.run(query);
      return { rows: toObjects(result) as R[], numAffectedRows: BigInt(result.affected) };
    },
    async *streamQuery<R>(query: CompiledQuery): AsyncIterableIterator<QueryResult<R>> {
      for await (const batch of runner.stream(query)) yield { rows: toObjects(batch) as R[] };
    },
  };
  const nothing = async (): Promise<void> => {};
  const noTransaction = (): never => {
    throw new Error('Use connection.transaction(callback): queries that are built here join it.');
  };
  return new Kysely<Tables>({
    dialect: {
      createAdapter: () => engine.createAdapter(),
      createQueryCompiler: () => engine.createCompiler(),
      createIntrospector: (builder) => engine.createIntrospector(builder),
      createDriver: () => ({
        init: nothing,
        acquireConnection: async () => connection,
        releaseConnection: nothing,
        destroy: nothing,
        beginTransaction: noTransaction,
        commitTransaction: noTransaction,
        rollbackTransaction: noTransaction,
      }),
    },
  });
}
