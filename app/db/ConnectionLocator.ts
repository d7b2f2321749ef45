import { suggest } from '../messages/suggest.js';
import type { Connection } from './Connection.js';
import { ContextValue } from './ContextValue.js';
import { QueryLog, type QueryLogEntry, type QueryLogger } from './QueryLog.js';

type Lazy = Connection | (() => Connection);
type Role = 'read' | 'write';

/** A default connection, and named ones for reading and for writing. Each is made when it is first asked for. */
export class ConnectionLocator {
  readonly #default: Lazy;
  readonly #named: Record<Role, Map<string, Lazy>>;
  readonly #made = new Map<Lazy, Connection>();
  readonly #chosen: Partial<Record<Role, Connection>> = {};
  readonly #locked = new ContextValue<boolean>();
  readonly #log = new QueryLog();

  constructor(connection: Lazy, named: { read?: Record<string, Lazy>; write?: Record<string, Lazy> } = {}) {
    this.#default = connection;
    this.#named = {
      read: new Map(Object.entries(named.read ?? {})),
      write: new Map(Object.entries(named.write ?? {})),
    };
  }

  getDefault(): Connection {
    return this.#make(this.#default, null);
  }

  /** The write connection when locked to it or inside its transaction, so that a caller sees its own writes. */
  getRead(): Connection {
    if (this.#locked.get() || this.#chosen.write?.session.transaction) return this.getWrite();
    return this.#choose('read');
  }

  getWrite(): Connection {
    return this.#choose('write');
  }

  get(role: Role, name: string): Connection {
    const lazy = this.#named[role].get(name);
    if (!lazy) throw new Error(`No ${role} connection "${name}". ${suggest(name, this.#named[role].keys())}`);
    return this.#make(lazy, name);
  }

  /** Sends the reads that `work` makes, and no others, to the write connection. */
  lockToWrite<T>(work: () => T): T {
    return this.#locked.run(true, work);
  }

  logQueries(enabled = true): void {
    this.#log.enabled = enabled;
  }

  getQueries(): QueryLogEntry[] {
    return [...this.#log.entries];
  }

  setQueryLogger(logger: QueryLogger | null): void {
    this.#log.logger = logger;
    if (logger) this.logQueries();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#made.values()].map((connection) => connection.close()));
  }

  #choose(role: Role): Connection {
    const chosen = this.#chosen[role];
    if (chosen) return chosen;
    const names = [...this.#named[role].keys()];
    const name = names[Math.floor(Math.random() * names.length)];
    this.#chosen[role] = name === undefined ? this.getDefault() : this.get(role, name);
    return this.#chosen[role];
  }

  #make(lazy: Lazy, name: string | null): Connection {
    let connection = this.#made.get(lazy);
    if (!connection) {
      connection = typeof lazy === 'function' ? lazy() : lazy;
      const { enabled, logger } = connection.session.log;
      if (enabled) Object.assign(this.#log, { enabled, logger: this.#log.logger ?? logger });
      connection.session.log = this.#log;
      if (name !== null) connection.session.name = name;
      this.#made.set(lazy, connection);
    }
    return connection;
  }
}
