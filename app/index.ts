export * from './model/index.js';
export type { ActionContext } from './web/ActionContext.js';
export { BreadApplication } from './web/BreadApplication.js';
export { breadAdmin } from './web/breadAdmin.js';
