import { PrivilegeError } from '../../db/errors.js';

/** Reads from a related table. Gives null if the database's own account may not, since the page can do without. */
export async function ifPermitted<T>(reading: Promise<T>): Promise<T | null> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof PrivilegeError) return null;
    throw error;
  }
}
