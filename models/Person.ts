import { BreadModel, type RecordList } from 'bread-admin/model';
import type { Movie } from './Movie.js';
import type { Note } from './Note.js';

export class Person extends BreadModel {
  id: number | null = null;
  name = '';
  credits: number | null = null;

  directed?: RecordList<Movie>;
  scored?: RecordList<Movie>;
  notes?: RecordList<Note>;

  override getTitle(): string {
    return this.name;
  }
}
