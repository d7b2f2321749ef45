import type { PropertyType, TypeContext } from '../../types/PropertyType.js';

/** As much of a property as reading and writing its values takes. */
export interface FileField {
  type: PropertyType;
  context: TypeContext;
}

/** Files are written with a decimal point, whatever the pages show. */
export function inPlainLocale({ type, context }: FileField): FileField {
  return { type, context: { ...context, locale: context.locale.plain() } };
}
