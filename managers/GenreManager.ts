import { BreadManager, type OrderBy, type Properties, type Relationships } from 'bread-admin/model';
import { Genre } from '../models/Genre.js';

export class GenreManager extends BreadManager<Genre> {
  fetchClass = Genre;
  tableName = 'genres';
  override defaultOrderBy: OrderBy<Genre> = { name: 'asc' };

  properties: Properties<Genre> = {
    id: { type: 'int', primary: true },
    name: { type: 'text', insert: true, update: true, required: true },
  };

  override relationships: Relationships<Genre> = {
    movies: { kind: 'manyToMany', class: 'Movie', through: 'MovieGenre' },
  };
}
