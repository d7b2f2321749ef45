import type { Translate } from '../../messages/Message.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Choice } from './RelatedOptions.js';

/** A field's fixed choices, if it has any. Yes and No are translated, and a project's own labels are not. */
export function choicesOf({ type, context }: Field, t: Translate): Choice[] | undefined {
  return type.choices?.(context).map(({ value, label }) => ({
    value: String(value),
    label: type.kind === 'bool' ? t(label) : label,
  }));
}
