import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Connection } from '../db/Connection.js';
import { BreadError } from '../messages/BreadError.js';
import { Locale, type LocaleOptions } from '../types/Locale.js';
import { hashPassword } from '../types/passwordHash.js';
import { packagePath } from '../web/packagePath.js';
import { Project } from './Project.js';

type DemoRows = (passwordHash: string) => Record<string, Record<string, unknown>[]>;

async function fill(connection: Connection, schema: string): Promise<void> {
  const { serial, bytes } = connection.session.engine.columnTypes;
  const { demoRows } = await new Project(packagePath('.')).load<{ demoRows: DemoRows }>('demo/rows.ts');
  const tables = demoRows(await hashPassword(randomUUID()));
  await connection.transaction(async () => {
    await connection.performScript(schema.replaceAll('{serial}', serial).replaceAll('{bytes}', bytes));
    for (const [table, rows] of Object.entries(tables)) {
      await connection.builder.insertInto(table).values(rows).execute();
    }
  });
}

/** Fills an empty database with the demo. It leaves the demo's own database as it is, and refuses any other. */
export async function createDemo(target: string, locale: LocaleOptions): Promise<void> {
  // Throws for a bad flag, before any file is made.
  new Locale(locale);
  const schema = readFileSync(packagePath('demo/schema.sql'), 'utf8');
  const connection = new Connection(target, { create: true });
  try {
    const { engine, ask, source } = connection.session;
    const names = (await engine.readSchema(ask, undefined)).filter((table) => !table.hidden).map((table) => table.id);
    if (names.length === 0) return await fill(connection, schema);
    if ([...schema.matchAll(/^create table (\w+)/gm)].every(([, name = '']) => names.includes(name))) return;
    throw new BreadError(
      `${source.label} is not the demo's database. Give --db a new file, or use "bread-admin open".`,
    );
  } finally {
    await connection.close();
  }
}
