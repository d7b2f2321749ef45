import { asHeavyReads } from '../../db/Session.js';
import { msg } from '../../messages/Message.js';
import type { CustomAction } from '../../model/declarations.js';
import type { RowKey } from '../../model/keys.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import type { AnyRecord, Criteria } from '../../model/queryOptions.js';
import { whereKeys } from '../../model/read/storedRows.js';
import type { ActionContext } from '../ActionContext.js';
import { allowedActions } from '../customActions.js';
import { editableFields, FieldSet } from '../form/FieldSet.js';
import { HttpError } from '../HttpError.js';
import { parseListQuery } from '../list/parseListQuery.js';

/** The records that one bulk action takes. A manager's own action gets them all at once, and so fewer. */
export const MAX_BULK = 100_000;
export const MAX_CUSTOM_BULK = 10_000;
const MAX_TICKED = 1000;

type BulkAction = Extract<CustomAction<AnyRecord>, { scope: 'bulk' }>;

/** What to do, and to which records. Both the confirmation and its post carry it in their address. */
export class BulkRequest {
  /** The control for the new value, once a field has been chosen. */
  readonly fields: FieldSet | null;

  private constructor(
    readonly mapping: Mapping,
    readonly task: 'delete' | 'edit' | BulkAction,
    readonly criteria: Criteria,
    field: Field | undefined,
  ) {
    this.fields = field ? new FieldSet(mapping, mapping.manager.newRecord(), 'bulk', [field]) : null;
  }

  static async of(context: ActionContext): Promise<BulkRequest> {
    const { query } = context;
    const name = query.get('_bread_do');
    const builtIn = name === 'delete' || name === 'edit' ? name : null;
    const mapping = context.mapping(builtIn ?? 'read');
    const task =
      builtIn ?? allowedActions(mapping).find((one): one is BulkAction => one.scope === 'bulk' && one.name === name);
    if (!task) throw new HttpError(404, msg('There is no such action.'));
    const wanted = task === 'edit' ? query.get('_bread_field') : null;
    const field = BulkRequest.fieldsOf(mapping).find((one) => one.name === wanted);
    if (wanted && !field)
      throw new HttpError(400, msg('The parameter “_bread_field” must name a field that can be edited.'));
    if (query.get('_bread_all'))
      return new BulkRequest(mapping, task, (await parseListQuery(mapping, query)).criteria, field);

    const ids = query.getAll('_bread_key');
    const keys = ids.slice(0, MAX_TICKED).flatMap((id) => mapping.decodeKey(id) ?? []);
    if (keys.length < ids.length) {
      throw new HttpError(
        400,
        msg('The parameter “_bread_key” takes at most {count} keys of this table.', { count: MAX_TICKED }),
      );
    }
    return new BulkRequest(mapping, task, { where: whereKeys(mapping, keys) }, field);
  }

  /** One value for many records makes no sense for a key, a password or a file. */
  static fieldsOf(mapping: Mapping): Field[] {
    return editableFields(mapping, 'edit').filter(
      ({ primary, type, holdsFile }) => !(primary && mapping.key.length === 1) && !type.secret && !holdsFile,
    );
  }

  get limit(): number {
    return typeof this.task === 'string' ? MAX_BULK : MAX_CUSTOM_BULK;
  }

  count(): Promise<number> {
    return asHeavyReads(() => this.mapping.manager.count(this.criteria));
  }

  /** Taken before anything is written, since a write may change which records match. */
  async keys(): Promise<RowKey[]> {
    const { mapping } = this;
    const orderBy = mapping.key.map((field) => [field.name, 'asc'] as const);
    const keys: RowKey[] = [];
    let cursor: string | null | undefined;
    while (cursor !== null && keys.length <= this.limit) {
      const page = await mapping.manager.getPage({ ...this.criteria, orderBy, cursor, size: 1000, preview: true });
      keys.push(...page.records.flatMap((record) => mapping.keyOf(record) ?? []));
      cursor = page.next;
    }
    return keys;
  }
}
