export { sql } from 'kysely';
export { Connection } from '../db/Connection.js';
export { ConnectionLocator } from '../db/ConnectionLocator.js';
export type { ConnectionOptions } from '../db/Driver.js';
export {
  ConstraintError,
  DatabaseError,
  PrivilegeError,
  SchemaError,
  TimeLimitError,
  UnavailableError,
} from '../db/errors.js';
export type { QueryLogEntry } from '../db/QueryLog.js';
export { typed } from '../db/values.js';
export { BreadError } from '../messages/BreadError.js';
export { types } from '../types/builtInTypes.js';
export { Exact, type PropertyType, ValueError } from '../types/PropertyType.js';
export { verifyPassword } from '../types/passwordHash.js';
export { BreadDatabase, type DatabaseOptions, type ManagerClass } from './BreadDatabase.js';
export { BreadManager } from './BreadManager.js';
export { BreadModel } from './BreadModel.js';
export type {
  AvailableFilter,
  Children,
  CustomAction,
  FieldAccess,
  Filters,
  Inheritance,
  NamedView,
  Properties,
  Relationships,
  SummaryItem,
} from './declarations.js';
export {
  ConflictError,
  DeclarationError,
  ForbiddenError,
  NotFoundError,
  QueryError,
  ValidationError,
} from './errors.js';
export type { Permission, User } from './Policy.js';
export type { Criteria, Key, ListOptions, OrderBy, Page, Values, Where, With } from './queryOptions.js';
export { RecordList } from './RecordList.js';
