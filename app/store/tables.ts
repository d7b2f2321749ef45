import type { Generated } from 'kysely';

/** Milliseconds since 1970, which both engines store and compare alike. */
type Instant = number;

export type WriteAction = 'add' | 'edit' | 'delete';

/** Our own tables, as the newest format has them. */
export interface StoreTables {
  _bread_meta: { name: 'format' | 'secret' | 'signIn'; value: string };
  _bread_users: {
    id: Generated<number>;
    name: string;
    /** The name as it is compared: in one letter case and one Unicode form. */
    name_key: string;
    role: string;
    password_hash: string;
    created_at: Instant;
  };
  _bread_sessions: {
    token_hash: string;
    user_id: number;
    /** A digest of the password hash that was signed in with. The session lasts only while the user has that one. */
    stamp: string;
    created_at: Instant;
    expires_at: Instant;
  };
  _bread_tokens: {
    id: Generated<number>;
    token_hash: string;
    user_id: number;
    label: string;
    created_at: Instant;
    expires_at: Instant | null;
  };
  /** An empty `name_hash` or `address` counts the attempts with any. */
  _bread_attempts: { name_hash: string; address: string; attempts: number; expires_at: Instant };
  _bread_once: { token_hash: string; result: string; expires_at: Instant };
  /** `user_name` is empty where nobody signs in. */
  _bread_views: { user_name: string; model: string; name: string; query: string };
  /** One thing that somebody did, which is also what an undo takes back. */
  _bread_changes: {
    id: Generated<number>;
    at: Instant;
    user_name: string | null;
    undoes: number | null;
  };
  /** One row that a change wrote. */
  _bread_writes: {
    id: Generated<number>;
    change_id: number;
    table_id: string;
    model: string;
    record_key: string;
    /** The key before an edit that changed it. */
    former_key: string | null;
    action: WriteAction;
    before: string | null;
    after: string | null;
    /** A JSON list of the columns that a trigger or a hook set in an edit. */
    stamped: string | null;
  };
  /** A change's writes, counted, so that a list of changes costs the same however large they are. */
  _bread_tallies: {
    change_id: number;
    table_id: string;
    model: string;
    action: WriteAction;
    writes: number;
    first_write: number;
  };
}
