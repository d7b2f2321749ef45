import { BreadModel, type RecordList } from 'bread-admin/model';
import type { Movie } from './Movie.js';

export class Genre extends BreadModel {
  id: number | null = null;
  name = '';

  movies?: RecordList<Movie>;

  override getTitle(): string {
    return this.name;
  }
}
