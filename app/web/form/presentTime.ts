import type { Field } from '../../model/mapping/Field.js';
import { offsetAt } from '../../types/moment.js';

/** Names such as `created_at`, `create_date`, `dateModified` and `last_update`. */
const STAMP = /^(last|date)?[_ ]?(created?|creation|updated?|modified)[_ ]?(at|on|date|time)?$/i;

/** The present time, for a column that notes when its row was written and that nothing else would fill. */
export function presentTime({ type, column, nullable, hasDefault, context, mapping }: Field): string {
  const length = type.kind === 'datetime' ? 16 : type.kind === 'date' ? 10 : 0;
  if (length === 0 || nullable || hasDefault || !STAMP.test(column?.name ?? '')) return '';
  if (mapping.manager.overrides('beforeInsert')) return '';
  const now = Date.now();
  return new Date(now + offsetAt(now, context.locale)).toISOString().slice(0, length);
}
