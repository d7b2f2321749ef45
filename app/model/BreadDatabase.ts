import { Connection } from '../db/Connection.js';
import { ConnectionLocator } from '../db/ConnectionLocator.js';
import { ContextValue } from '../db/ContextValue.js';
import type { ConnectionOptions } from '../db/Driver.js';
import type { Engine } from '../db/Engine.js';
import type { ConnectionTarget } from '../db/openSource.js';
import { msg } from '../messages/Message.js';
import { suggest } from '../messages/suggest.js';
import { Locale, type LocaleOptions } from '../types/Locale.js';
import type { BreadManager } from './BreadManager.js';
import { DeclarationError, NotFoundError } from './errors.js';
import { Catalog } from './mapping/Catalog.js';
import type { Mapping } from './mapping/Mapping.js';
import type { Policy, User } from './Policy.js';
import type { WriteObserver } from './WriteObserver.js';

/** Any manager's class. */
export type ManagerClass<T extends object = { tableName: string }> = new (db: BreadDatabase) => T;

export interface DatabaseOptions extends ConnectionOptions, LocaleOptions {
  managers?: readonly ManagerClass[];
  /** Adds a manager for every table and view that has none. */
  discover?: boolean;
  /** Read replicas. */
  replicas?: readonly ConnectionTarget[];
}

/** Milliseconds between looks at the schema, where the engine cannot say cheaply that nothing has changed. */
const SCHEMA_POLL = 1000;

function toLocator(
  target: ConnectionTarget | Connection | ConnectionLocator,
  options: DatabaseOptions,
): ConnectionLocator {
  if (target instanceof ConnectionLocator) return target;
  const replicas = (options.replicas ?? []).map((replica, at) => [
    `replica${at + 1}`,
    () => new Connection(replica, { ...options, readOnly: true }),
  ]);
  return new ConnectionLocator(target instanceof Connection ? target : new Connection(target, options), {
    read: Object.fromEntries(replicas),
  });
}

/** A database and its managers. */
export class BreadDatabase {
  readonly locale: Locale;
  readonly readOnly: boolean;
  /** @internal */
  readonly engine: Engine;
  /** @internal */
  policy: Policy | null = null;
  /** @internal */
  observer: WriteObserver | null = null;
  readonly #actor = new ContextValue<{ user: User | null; restricted: boolean }>();
  readonly #declared: BreadManager[];
  readonly #discover: boolean;
  #catalog = new Catalog(this, []);
  #seen = { schema: '', data: null as string | null, at: 0 };
  #refreshing: Promise<boolean> | undefined;

  private constructor(
    readonly locator: ConnectionLocator,
    options: DatabaseOptions,
  ) {
    this.locale = new Locale(options);
    this.engine = this.connection.session.engine;
    this.readOnly = options.readOnly === true || this.connection.session.options.readOnly === true;
    this.#discover = options.discover === true;
    this.#declared = (options.managers ?? []).map((Manager) => new Manager(this) as BreadManager);
  }

  /** Connects, and checks every declaration. It throws a DeclarationError that lists all the mistakes. */
  static async open(
    target: ConnectionTarget | Connection | ConnectionLocator,
    options: DatabaseOptions = {},
  ): Promise<BreadDatabase> {
    const locator = toLocator(target, options);
    try {
      const database = new BreadDatabase(locator, options);
      await database.refresh(true);
      const mistakes = database.#catalog.mistakes.all;
      if (mistakes.length > 0) throw new DeclarationError(mistakes);
      return database;
    } catch (error) {
      if (!(target instanceof Connection || target instanceof ConnectionLocator)) await locator.close();
      throw error;
    }
  }

  /** The connection that writes go to. */
  get connection(): Connection {
    return this.locator.getWrite();
  }

  get managers(): BreadManager[] {
    return this.mappings.map((mapping) => mapping.manager);
  }

  /** Whoever the current request or `actAs` callback is for. */
  get user(): User | null {
    return this.#actor.get()?.user ?? null;
  }

  manager<T extends object>(manager: ManagerClass<T>): T;
  manager(model: string): BreadManager;
  manager(wanted: ManagerClass<object> | string): object {
    if (typeof wanted !== 'string') {
      const found =
        this.#declared.find((one) => one.constructor === wanted) ?? this.#declared.find((one) => one instanceof wanted);
      if (found) return found;
      throw new TypeError(`${wanted.name} is not one of this database's managers. Add it to the option managers.`);
    }
    const mapping = this.findMapping(wanted);
    if (mapping) return mapping.manager;
    const advice = suggest(wanted, this.#catalog.byName.keys());
    throw new NotFoundError(msg('There is no model “{name}”. {advice}', { name: wanted, advice }));
  }

  /** Commits when `work` returns, and rolls back when it throws. Manager calls inside it, and their hooks, join it. */
  transaction<T>(work: () => T | Promise<T>): Promise<T> {
    return this.connection.transaction(work);
  }

  /** Runs `work` under the user's permissions, and in their name. */
  actAs<T>(user: User | null, work: () => T): T {
    return this.#actor.run({ user: user && { ...user }, restricted: true }, work);
  }

  /** Follows a change of the schema, and says whether there was one. Unless forced, it is cheap enough to call often. */
  async refresh(force = false): Promise<boolean> {
    const data = this.connection.session.dataVersion();
    const fresh = data === null ? performance.now() - this.#seen.at < SCHEMA_POLL : data === this.#seen.data;
    if (fresh && !force) return false;
    this.#refreshing ??= this.actAs(null, () => this.#follow(data)).finally(() => {
      this.#refreshing = undefined;
    });
    return this.#refreshing;
  }

  close(): Promise<void> {
    return this.locator.close();
  }

  /** @internal The user whose permissions apply now. */
  get restrictedUser(): User | null {
    const actor = this.#actor.get();
    return actor?.restricted ? actor.user : null;
  }

  /** @internal Runs `work` in the user's name, but free of their permissions. */
  unrestricted<T>(work: () => T): T {
    const user = this.restrictedUser;
    return user ? this.#actor.run({ user, restricted: false }, work) : work();
  }

  /** @internal The same array until the schema changes. */
  get mappings(): readonly Mapping[] {
    return this.#catalog.exposed;
  }

  /** @internal */
  findMapping(name: string): Mapping | undefined {
    return this.#catalog.byName.get(name);
  }

  /** @internal A table's mapping, even if it is not offered. */
  mappingOfTable(id: string): Mapping | undefined {
    return this.#catalog.byTable.get(id);
  }

  /** @internal A discovered manager from before a schema change stands for its successor. */
  mappingOf(manager: { tableName: string; fetchClass: { getClassName(): string } }): Mapping {
    const mapping = this.#catalog.byManager.get(manager) ?? this.findMapping(manager.fetchClass.getClassName());
    if (mapping) return mapping;
    throw new NotFoundError(msg('The table “{name}” is not there.', { name: manager.tableName }));
  }

  async #follow(data: string | null): Promise<boolean> {
    const { session } = this.connection;
    const schema = await this.engine.schemaVersion(session.ask);
    const changed = schema !== this.#seen.schema;
    if (changed) {
      const tables = await this.engine.readSchema(session.ask, session.options.schemas);
      this.#catalog = new Catalog(this, tables);
      this.#catalog.build(this.#declared, this.#discover);
      await this.#catalog.verify();
    }
    this.#seen = { schema, data, at: performance.now() };
    return changed;
  }
}
