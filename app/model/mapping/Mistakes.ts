import { suggest } from '../../messages/suggest.js';
import type { Field } from './Field.js';
import type { Mapping } from './Mapping.js';

/** Gathers what is wrong with the declarations, so that all of it is reported together. */
export class Mistakes {
  readonly byManager = new Map<object, string[]>();

  get all(): string[] {
    return [...this.byManager.values()].flat();
  }

  add(manager: object, place: string, text: string): undefined {
    const line = `${manager.constructor.name}.${place}: ${text}`;
    if (!this.byManager.get(manager)?.push(line)) this.byManager.set(manager, [line]);
    return undefined;
  }

  /** Notes each key of `declaration` that is not an option, which JavaScript would let pass in silence. */
  options(manager: object, place: string, declaration: object, known: readonly string[]): void {
    for (const name of Object.keys(declaration).filter((one) => !known.includes(one))) {
      this.add(manager, place, `no option "${name}". ${suggest(name, known)}`);
    }
  }

  oneOf(manager: object, place: string, what: string, value: unknown, known: readonly string[]): boolean {
    const found = known.includes(String(value));
    if (!found) this.add(manager, place, `no ${what} "${value}". ${suggest(String(value), known)}`);
    return found;
  }

  /** The field of `of` that a declaration of `owner` names. */
  field(owner: Mapping, place: string, of: Mapping, name: string): Field | undefined {
    const field = of.byName.get(name);
    // A property that is declared but could not be mapped has been reported already.
    if (field || Object.hasOwn(of.manager.properties ?? {}, name)) return field;
    return this.add(owner.manager, place, `${of.name} has no property "${name}". ${suggest(name, of.byName.keys())}`);
  }
}
