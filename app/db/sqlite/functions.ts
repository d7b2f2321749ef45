/** True, or throws once the statement has run too long. SQLite calls it for each row that it visits. */
export const IN_TIME = '_bread_in_time';

/** SQLite's own lower() changes ASCII letters only. */
export const LOWER = '_bread_lower';
