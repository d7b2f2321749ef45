import { BreadModel } from 'bread-admin/model';
import type { Character } from './Character.js';
import type { Movie } from './Movie.js';
import type { Person } from './Person.js';

export class Note extends BreadModel {
  id: number | null = null;
  body = '';
  subjectType = 'Movie';
  subjectId: number | null = null;
  done = false;

  subject?: Movie | Character | Person | null;

  override getTitle(): string {
    return this.body;
  }
}
