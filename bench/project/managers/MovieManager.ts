import { BreadManager, type Properties } from 'bread-admin/model';
import { Movie } from '../models/Movie.js';

export class MovieManager extends BreadManager<Movie> {
  fetchClass = Movie;
  tableName = 'movies';

  properties: Properties<Movie> = {
    id: { type: 'int', primary: true },
    title: { type: 'text', insert: true, update: true, required: true },
    year: { type: 'int', insert: true, update: true },
  };
}
