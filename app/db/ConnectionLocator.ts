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
  readonly #pinned = new ContextValue<Connection>();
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

  /**
   * The write connection when locked to it or inside its transaction, so that a caller sees its own writes. While the
   * chosen read connection is down, another one, or else the write connection.
   */
  getRead(): Connection {
    const write = this.#chosen.write ?? this.#made.get(this.#default);
    if (write?.session.transaction) return write;
    const pinned = this.#pinned.get();
    if (pinned) return pinned.session.isResting ? this.getWrite() : pinned;
    const chosen = this.#choose('read');
    if (!chosen.session.isResting) return chosen;
    const others = [...this.#named.read.keys()].map((name) => this.get('read', name));
    return others.find((other) => !other.session.isResting) ?? this.getWrite();
  }

  getWrite(): Connection {
    return this.#choose('write');
  }

  get(role: Role, name: string): Connection {
    const lazy = this.#named[role].get(name);
    if (!lazy) throw new Error(`No ${role} connection "${name}". ${suggest(name, this.#named[role].keys())}`);
    const connection = this.#make(lazy, name);
    const isReplica = role === 'read' && lazy !== this.#default && ![...this.#named.write.values()].includes(lazy);
    if (isReplica) connection.session.fallback ??= () => this.getWrite().session;
    return connection;
  }

  /** Sends the reads that `work` makes, and no others, to the write connection. */
  lockToWrite<T>(work: () => T): T {
    return this.#pinned.run(this.getWrite(), work);
  }

  /** A token for all that has been committed so far, to give to `readingFrom`. Null when there is no replica. */
  async writePosition(): Promise<string | null> {
    if (this.#named.read.size === 0) return null;
    const { engine, ask } = this.getWrite().session;
    return engine.replication?.position(ask) ?? null;
  }

  /** Keeps the reads that `work` makes on the write connection, unless the replica has caught up with `position`. */
  async readingFrom<T>(position: string | null, work: () => T | Promise<T>): Promise<T> {
    if (position === null || this.#named.read.size === 0) return work();
    const read = this.getRead();
    const { engine, ask } = read.session;
    const caughtUp = read !== this.getWrite() && (await engine.replication?.hasReplayed(ask, position));
    return this.#pinned.run(caughtUp ? read : this.getWrite(), work);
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
