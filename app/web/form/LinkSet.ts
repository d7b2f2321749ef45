import { type Message, msg } from '../../messages/Message.js';
import { accessTo } from '../../model/Access.js';
import type { BreadModel } from '../../model/BreadModel.js';
import { ValidationError } from '../../model/errors.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { whereRelated } from '../../model/read/whereRelated.js';
import { addLink, removeLink } from '../../model/write/links.js';
import { HttpError } from '../HttpError.js';
import type { Choice } from '../list/RelatedOptions.js';
import { Picker } from './Picker.js';
import type { Posted } from './Posted.js';

/** The links that a form shows, and that one save can add or remove. Any others are left as they are. */
export const MAX_LINKS = 100;

/** A many-to-many on a form. It saves the difference from what was shown, so that two people's changes both land. */
export class LinkSet {
  readonly name: string;
  added: string[] = [];
  removed: string[] = [];
  error: Message | null = null;

  private constructor(readonly picker: Picker) {
    this.name = `_bread_link.${picker.name}`;
  }

  static allOf(mapping: Mapping): LinkSet[] {
    return [...mapping.relations.values()].flatMap(({ name, through }) => {
      const access = through && accessTo(through.link.target);
      const picker = access?.can('add') && access.can('delete') ? Picker.of(mapping, name) : null;
      return picker ? [new LinkSet(picker)] : [];
    });
  }

  get isChanged(): boolean {
    return this.added.length + this.removed.length > 0;
  }

  read(posted: Posted): void {
    const [kept, shown] = [new Set(posted.all(this.name).filter(Boolean)), new Set(posted.all(`${this.name}.was`))];
    this.added = [...kept].filter((id) => !shown.has(id));
    this.removed = [...shown].filter((id) => !kept.has(id));
    if (Math.max(this.added.length, this.removed.length) > MAX_LINKS) {
      throw new HttpError(413, msg('One save can add or remove at most {count} links.', { count: MAX_LINKS }));
    }
  }

  async linked(owner: BreadModel): Promise<{ choices: Choice[]; more: boolean }> {
    const { relation } = this.picker;
    const { target, orderBy } = relation;
    if (!relation.owner.keyOf(owner)) return { choices: [], more: false };
    const page = await target.manager.getPage({
      where: whereRelated(relation, owner),
      orderBy,
      size: MAX_LINKS,
      preview: true,
    });
    const choices = page.records.map((record) => ({ value: target.idOf(record) ?? '', label: target.titleOf(record) }));
    return { choices, more: page.next !== null };
  }

  async save(owner: BreadModel): Promise<void> {
    const { through } = this.picker.relation;
    if (!through) return;
    try {
      for (const id of this.removed) {
        const other = await this.picker.recordFor(id);
        if (other) await removeLink(through, owner, other.record);
      }
      for (const id of this.added) {
        const other = await this.picker.recordFor(id);
        const allowed = other && (!this.picker.relation.where || (await this.picker.find([id])).length > 0);
        if (!other || !allowed) throw new ValidationError(msg('One of the chosen records is no longer there.'));
        await addLink(through, owner, other.record);
      }
    } catch (error) {
      if (error instanceof ValidationError) this.error = error.reason;
      throw error;
    }
  }
}
