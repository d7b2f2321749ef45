import { BreadManager, type Properties, type Relationships } from 'bread-admin/model';
import { Note } from '../models/Note.js';

export class NoteManager extends BreadManager<Note> {
  fetchClass = Note;
  tableName = 'notes';

  properties: Properties<Note> = {
    id: { type: 'int', primary: true },
    body: { type: 'multiline', insert: true, update: true, required: true, label: 'Text' },
    subjectType: {
      type: 'list',
      insert: true,
      update: true,
      required: true,
      options: ['Movie', 'Character', 'Person'],
    },
    subjectId: { type: 'int', insert: true, update: true, required: true, label: 'Subject' },
    done: { type: 'bool', insert: true, update: true },
  };

  override relationships: Relationships<Note> = {
    subject: {
      kind: 'manyToOneVariant',
      type: 'subjectType',
      variants: {
        Movie: { class: 'Movie', on: { subjectId: 'id' } },
        Character: { class: 'Character', on: { subjectId: 'id' } },
        Person: { class: 'Person', on: { subjectId: 'id' } },
      },
    },
  };
}
