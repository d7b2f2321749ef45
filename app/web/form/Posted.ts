import type { Body, Upload } from '../readBody.js';

/** A posted form, indexed once, since one with many child rows is asked for thousands of names. */
export class Posted {
  readonly #values = new Map<string, string[]>();

  constructor(
    form: URLSearchParams,
    readonly files: Body['files'] = new Map<string, Upload>(),
  ) {
    for (const [name, value] of form) if (!this.#values.get(name)?.push(value)) this.#values.set(name, [value]);
  }

  /** The last value of a name. A browser sends a line break in a name as CRLF. */
  get(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  all(name: string): string[] {
    return this.#values.get(name) ?? this.#values.get(name.replace(/\r\n?|\n/g, '\r\n')) ?? [];
  }

  set(name: string, ...values: string[]): void {
    this.#values.set(name, values);
  }

  /** Whether a box that carries a control's name after its own was ticked. */
  ticked(box: 'null' | 'checkbox' | 'remove' | 'theirs', control: string): boolean {
    return Boolean(this.get(`_bread_${box}.${control}`));
  }

  /** Whether the form was sent to search for a record or to get another row, and not to be saved. */
  get isAsking(): boolean {
    if (this.#values.has('_bread_find') || this.#values.has('_bread_more')) return true;
    return [...this.#values].some(([name, [text]]) => name.startsWith('_bread_find.') && text?.trim());
  }
}
