import {
  BreadManager,
  type Criteria,
  type CustomAction,
  type Filters,
  type NamedView,
  type OrderBy,
  type Properties,
  type Relationships,
  type SummaryItem,
} from 'bread-admin/model';
import { z } from 'zod';
import { Movie } from '../models/Movie.js';

export class MovieManager extends BreadManager<Movie> {
  fetchClass = Movie;
  tableName = 'movies';
  override tableAlias = 'm';
  override defaultOrderBy: OrderBy<Movie> = { title: 'asc' };

  properties: Properties<Movie> = {
    id: { type: 'int', primary: true },
    title: { type: 'text', insert: true, update: true, required: true },
    year: {
      type: 'int',
      insert: true,
      update: true,
      validate: z.number().min(1888, 'The first film dates from 1888.'),
    },
    runtime: { type: 'int', insert: true, update: true, help: 'In minutes.' },
    directorId: {
      type: 'int',
      insert: true,
      update: true,
      foreignKey: { class: 'Person', fields: { name: 'directorName' } },
    },
    directorName: { type: 'text', label: 'Director', foreign: { class: 'Person', field: 'name' } },
    composerId: {
      type: 'int',
      insert: true,
      update: true,
      secondary: true,
      foreignKey: { class: 'Person', fields: { name: 'composerName' } },
    },
    composerName: { type: 'text', label: 'Composer', secondary: true, foreign: { class: 'Person', field: 'name' } },
    studioId: {
      type: 'int',
      insert: true,
      update: true,
      foreignKey: { class: 'Studio', fields: { name: 'studioName' } },
    },
    studioName: { type: 'text', label: 'Studio', foreign: { class: 'Studio', field: 'name' } },
    followsId: {
      type: 'int',
      insert: true,
      update: true,
      secondary: true,
      label: 'Sequel to',
      foreignKey: { class: 'Movie', fields: { title: 'followsTitle' } },
    },
    followsTitle: { type: 'text', label: 'Sequel to', secondary: true, foreign: { class: 'Movie', field: 'title' } },
    score: {
      type: 'float',
      help: 'The mean of the published reviews.',
      computed: `select round(avg(r.score) * 10) / 10 from reviews r where r."movieId" = m.id and r.status = 'published'`,
    },
    synopsis: { type: 'multiline', insert: true, update: true, secondary: true },
    poster: { type: 'blob', insert: true, update: true, secondary: true },
  };

  override relationships: Relationships<Movie> = {
    genres: { kind: 'manyToMany', class: 'Genre', through: 'MovieGenre', orderBy: { name: 'asc' } },
    characters: { kind: 'oneToMany', class: 'Character', inline: true },
    licence: { kind: 'oneToOne', class: 'Licence' },
    screenings: { kind: 'oneToMany', class: 'Screening' },
    reviews: { kind: 'oneToMany', class: 'Review' },
    notes: {
      kind: 'oneToMany',
      class: 'Note',
      on: { id: 'subjectId' },
      where: { subjectType: 'Movie' },
      onDelete: 'cascade',
    },
  };

  override availableFilters: Filters<Movie, 'length'> = {
    directorId: { source: 'list' },
    studioId: { source: 'list' },
    year: { source: 'range' },
    length: {
      source: 'choice',
      options: { short: 'Under 100 minutes', long: 'Over 150 minutes' },
      condition: (length) => ({ runtime: length === 'short' ? { lt: 100 } : { gt: 150 } }),
    },
  };

  override views: NamedView[] = [
    { name: 'Classics', query: 'year__lt=1970&sort=year' },
    { name: 'Best reviewed', query: 'score__gte=8&sort=-score' },
  ];

  override async getSummary(criteria: Criteria<Movie>): Promise<SummaryItem[]> {
    const minutes = await this.aggregate('sum', 'runtime', criteria);
    return [{ label: 'Hours of film', value: Math.round(Number(minutes) / 60) }];
  }

  override getCustomActions(): CustomAction<Movie>[] {
    return [
      {
        name: 'wikipedia',
        label: 'Look up on Wikipedia',
        scope: 'record',
        href: (movie) =>
          `https://en.wikipedia.org/w/index.php?${new URLSearchParams({ search: `${movie.title} film` })}`,
      },
    ];
  }
}
