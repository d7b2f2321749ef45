export type { RoleDeclarations } from './access/Roles.js';
export { startHistory } from './history/startHistory.js';
export * from './model/index.js';
export type { Action, ActionContext } from './web/ActionContext.js';
export { BreadApplication, type BreadApplicationOptions } from './web/BreadApplication.js';
export { type BreadAdminOptions, breadAdmin } from './web/breadAdmin.js';
export { HttpError } from './web/HttpError.js';
