import type { PropertyType, TypeContext } from '../types/PropertyType.js';

/** A property, as far as files are concerned. */
export interface Field {
  name: string;
  label: string;
  type: PropertyType;
  /** With a plain locale: files are written with a decimal point, whatever the pages show. */
  context: TypeContext;
}
