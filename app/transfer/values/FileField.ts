import type { Locale } from '../../types/Locale.js';
import type { PropertyType, TypeContext } from '../../types/PropertyType.js';

/** As much of a property as reading and writing its values takes. */
export interface FileField {
  type: PropertyType;
  context: TypeContext;
}

const plainLocales = new WeakMap<Locale, Locale>();

/** Files and programs write a decimal point, whatever the pages show. */
export function plainLocale(locale: Locale): Locale {
  const plain = plainLocales.get(locale) ?? locale.plain();
  plainLocales.set(locale, plain);
  return plain;
}

export function plainContext({ context }: FileField): TypeContext {
  return { ...context, locale: plainLocale(context.locale) };
}

export function inPlainLocale(field: FileField): FileField {
  return { type: field.type, context: plainContext(field) };
}
