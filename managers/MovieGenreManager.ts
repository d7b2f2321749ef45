import { BreadManager, type Properties } from 'bread-admin/model';
import { MovieGenre } from '../models/MovieGenre.js';

export class MovieGenreManager extends BreadManager<MovieGenre> {
  fetchClass = MovieGenre;
  tableName = 'movie_genres';

  properties: Properties<MovieGenre> = {
    movieId: {
      type: 'int',
      primary: true,
      insert: true,
      required: true,
      foreignKey: { class: 'Movie', fields: { title: 'movieTitle' } },
    },
    movieTitle: { type: 'text', label: 'Movie', foreign: { class: 'Movie', field: 'title' } },
    genreId: {
      type: 'int',
      primary: true,
      insert: true,
      required: true,
      foreignKey: { class: 'Genre', fields: { name: 'genreName' } },
    },
    genreName: { type: 'text', label: 'Genre', foreign: { class: 'Genre', field: 'name' } },
  };
}
