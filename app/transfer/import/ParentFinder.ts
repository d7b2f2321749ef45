import type { Stored } from '../../db/values.js';
import { msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { Field } from '../../model/mapping/Field.js';
import type { Relation } from '../../model/mapping/Relation.js';
import { yieldList } from '../../model/read/fetchRecords.js';
import { Exact, ValueError } from '../../types/PropertyType.js';
import { type Cell, cellText, NULL_MARK } from '../Cell.js';
import { headingMatcher } from '../headingMatcher.js';
import { FileError, LIMITS } from '../limits.js';
import type { ColumnReader } from '../values/ColumnReader.js';
import { clip } from './ImportReport.js';
import type { Target } from './importTargets.js';
import { keyText } from './meaning.js';

/** No such record is there, though in a table that refers to itself it may still be to come. */
export class MissingParent extends ValueError {}

interface Titled {
  title: string;
  key: Stored;
}

const fold = (title: string): string => title.trim().replace(/\s+/g, ' ').normalize().toLowerCase();

/**
 * Reads a foreign key that is given as a key or as a title. A column that has the key's own name and holds nothing
 * but keys is never searched for titles: the movie 300 is not the movie called “300”.
 */
export class ParentFinder {
  #allKeys = true;
  /** In a table that refers to itself, a title is known to be unambiguous only once every row is there. */
  #complete = false;
  #titles: Map<string, Titled[]> | undefined;
  #known = new Map<string, Stored>();

  private constructor(
    private readonly relation: Relation,
    private readonly key: Field,
    private readonly target: Target,
    private readonly namedAsKey: boolean,
    private readonly reader: ColumnReader,
  ) {}

  /** Null where the column can only hold keys, which the write itself checks. */
  static for(target: Target, heading: string, reader: ColumnReader): ParentFinder | null {
    const { relation, name, column, mapping } = target.field;
    const [key, second] = relation?.foreign ?? [];
    if (!relation || relation.variants || !key || second || !accessTo(mapping).canFollow(relation)) return null;
    if (target.field.type.kind !== 'text' && target.field.column?.kind !== 'int') return null;
    const namedAsKey = headingMatcher([{ name, aliases: column ? [column.name] : [] }])(heading) !== undefined;
    return new ParentFinder(relation, key, target, namedAsKey, reader);
  }

  get isOwnTable(): boolean {
    return this.relation.target === this.relation.owner;
  }

  /** Whether a row can be written without this reference, and be given it when the other rows are there. */
  get canWait(): boolean {
    const { field } = this.target;
    return this.isOwnTable && field.nullable && field.update && accessTo(field.mapping).can('edit');
  }

  /** The field of the related model that the key is. */
  get keyField(): Field {
    return this.key;
  }

  observe(cell: Cell): void {
    this.#allKeys &&= cell === undefined || /^\d{1,15}$/.test(cellText(cell)) || this.asKey(cell) !== undefined;
  }

  /** Looks up what `find` will need for these cells. With `again`, titles are read anew. */
  async prepare(cells: readonly Cell[], again = false): Promise<void> {
    if (again) this.#titles = undefined;
    this.#complete ||= again || !this.isOwnTable;
    if (this.#onlyKeys && !this.isOwnTable) return;
    const keys = new Map<string, unknown>();
    for (const cell of this.target.lookUpBy ? [] : cells) {
      const value = this.asKey(cell);
      if (value !== undefined && value !== null) keys.set(keyText(this.key, value), value);
    }
    const { manager } = this.relation.target;
    const records =
      keys.size > 0 ? await manager.getList({ where: { [this.key.name]: { in: [...keys.values()] } } }) : [];
    this.#known = new Map(records.map((one) => [keyText(this.key, this.key.valueIn(one)), this.key.storedIn(one)]));
    if (cells.some((cell) => this.#needsTitle(cell))) this.#titles ??= await this.#readTitles();
  }

  /** The value to store. `isComing` says whether a key is that of a row that is about to be written. */
  find(cell: Cell, isComing: (field: Field, key: string) => boolean): unknown {
    const value = this.asKey(cell);
    if (value === null || cell === undefined || (this.#onlyKeys && !this.isOwnTable)) return value;
    const id = value === undefined || this.target.lookUpBy ? undefined : keyText(this.key, value);
    const isKey = id !== undefined && (this.#known.has(id) || isComing(this.key, id));
    const title = cellText(cell);
    const alike = (this.#needsTitle(cell) && this.#titles?.get(fold(title))) || [];
    const exact = alike.filter((one) => one.title === title);
    const [found, another] = exact.length > 0 ? exact : alike;
    const words = { title: clip(title), model: this.relation.target.label };
    if (isKey && found && found.key !== this.#known.get(id)) {
      throw new ValueError(
        msg('“{title}” is the key of one {model} and the title of another. Give keys only, under the heading {name}.', {
          ...words,
          name: this.target.field.name,
        }),
      );
    }
    if (isKey) return value;
    if (another) throw new ValueError(msg('More than one {model} is called “{title}”. Give its key.', words));
    if (found && (this.#complete || !this.canWait)) return new Exact(found.key);
    if (this.target.field.type.textual && title === '') return null;
    throw new MissingParent(msg('There is no {model} “{title}”.', words));
  }

  get #keysFirst(): boolean {
    return this.#allKeys && this.namedAsKey && !this.target.lookUpBy;
  }

  /** Any text could be a key that is text, so there an unknown key is still tried as a title. */
  get #onlyKeys(): boolean {
    return this.#keysFirst && !this.target.field.type.textual;
  }

  #needsTitle(cell: Cell): boolean {
    const value = this.asKey(cell);
    if (value === null || cell === undefined || this.#onlyKeys) return false;
    return !(this.#keysFirst && this.#known.has(keyText(this.key, value)));
  }

  /** Undefined for a cell that cannot be a key. */
  asKey(cell: Cell): unknown {
    if (cell === null || cell === NULL_MARK) return null;
    // Errors are slow to make, and a column of titles would make one for every row.
    if (this.target.field.type.kind === 'number' && /\p{L}{2}/u.test(cellText(cell)) && cellText(cell) !== 'NULL')
      return undefined;
    try {
      return this.reader.read(cell);
    } catch (error) {
      if (error instanceof ValueError) return undefined;
      throw error;
    }
  }

  /** A title is whatever the model's `getTitle` makes of a record, so no query can find it. */
  async #readTitles(): Promise<Map<string, Titled[]>> {
    const { target, where } = this.relation;
    const titles = new Map<string, Titled[]>();
    let count = 0;
    for await (const records of yieldList(target, { where })) {
      count += records.length;
      if (count > LIMITS.titles) {
        const values = { model: target.pluralLabel, limit: LIMITS.titles, name: this.target.field.name };
        throw new FileError(
          msg(
            '{model} has over {limit} rows, too many to find one by its title. Give keys only, under the heading {name}.',
            values,
          ),
        );
      }
      for (const record of records) {
        const title = String((this.target.lookUpBy ? this.target.lookUpBy.valueIn(record) : record.getTitle()) ?? '');
        const entry = { title, key: this.key.storedIn(record) };
        if (title && !titles.get(fold(title))?.push(entry)) titles.set(fold(title), [entry]);
      }
    }
    return titles;
  }
}
