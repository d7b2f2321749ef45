export interface User {
  name: string;
  role: string;
}

/** `history`, `export` and `import` open those pages; what is read or written there needs its own permission too. */
export type Permission = 'read' | 'add' | 'edit' | 'delete' | 'history' | 'export' | 'import';

/** What a user may do with a model. A manager can narrow that further. */
export interface Policy {
  allows(user: User, permission: Permission, model: string): boolean;
}
