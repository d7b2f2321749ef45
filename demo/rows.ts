// The demo is the back office of a repertory cinema. Its films are real, and their details are model-written from
// general knowledge. Its licences, screenings, members, reviews and notes are made up here.
import { randomUUID } from 'node:crypto';
import catalogue from './catalogue.json' with { type: 'json' };
import { poster } from './poster.js';

type Row = Record<string, unknown>;

const { films, studios } = catalogue;
const titles = films.map((film) => film.title);
const people = [...new Set(films.flatMap((film) => [film.director, film.composer ?? []].flat()))].sort();
const genres = [...new Set(films.flatMap((film) => film.genres))].sort();
const characters = films.flatMap((film, index) => {
  const births = new Map(Object.entries(film.births ?? {}));
  return film.characters.map((name) => ({ name, birth: births.get(name) ?? null, movieId: index + 1 }));
});

const MEMBERS = 12;
const REMARKS = [
  'Slow in the middle, and the print was scratched.',
  'I can see why it is admired, but it left me cold.',
  'Good company for a wet afternoon.',
  'Better than I remembered.\nThe score does half the work.',
  'See it on the big screen while you can.',
  'Not one wasted shot. I went back the next day.',
];

/** Rows are numbered from 1 in the order in which they are inserted. */
function idOf(names: string[], name: string | undefined): number | null {
  return name === undefined ? null : names.indexOf(name) + 1;
}

function times(count: number, make: (index: number) => Row): Row[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Dates are counted from today, so that there are always screenings to come. */
function day(offset: number): string {
  return new Date(Date.now() + offset * 86_400_000).toISOString().slice(0, 10);
}

function moment(offset: number, seed: number): string {
  return `${day(offset)} ${10 + (seed % 12)}:${10 + ((seed * 7) % 50)}:00`;
}

function screening(index: number): Row {
  const offset = Math.floor(index / 3) - 30;
  return {
    movieId: ((index * 7) % films.length) + 1,
    day: day(offset),
    startsAt: ['14:00:00', '17:30:00', '20:45:00'][index % 3],
    room: ['main', 'studio', 'main', 'terrace'][index % 4],
    price: [750, 950, 1250][index % 3],
    tickets: Math.min(120, Math.round((25 + ((index * 37) % 110)) / Math.max(1, offset / 5))),
    subtitled: index % 5 === 0,
  };
}

function review(index: number): Row {
  const mood = (index * 5 + Math.floor(index / 7)) % REMARKS.length;
  const press = index % 6 === 2;
  return {
    kind: press ? 'press' : 'audience',
    movieId: ((index * 11) % films.length) + 1,
    memberId: (index % MEMBERS) + 1,
    score: 4.5 + mood + (index % 2) / 2,
    body: REMARKS[mood],
    link: press ? `https://example.com/reviews/${index + 1}` : null,
    status: index >= 74 ? 'pending' : index % 13 === 5 ? 'rejected' : 'published',
    postedAt: moment(index - 85, index),
  };
}

function note(subjectType: string, subjectId: number | null, body: string, done = false): Row {
  return { subjectType, subjectId, body, done };
}

/** Each table's rows, parents first. */
export function demoRows(passwordHash: string): Record<string, Row[]> {
  const studioNames = studios.map((studio) => studio.name);
  const characterNames = characters.map((character) => character.name);
  return {
    studios,
    people: people.map((name) => ({ name })),
    genres: genres.map((name) => ({ name })),
    movies: films.map((film, index) => ({
      title: film.title,
      year: film.year,
      runtime: film.runtime,
      synopsis: film.synopsis,
      poster: poster(index),
      studioId: idOf(studioNames, film.studio),
      directorId: idOf(people, film.director),
      composerId: idOf(people, film.composer),
      followsId: idOf(titles, film.follows),
    })),
    characters,
    movie_genres: films.flatMap((film, index) =>
      film.genres.map((genre) => ({ movieId: index + 1, genreId: idOf(genres, genre) })),
    ),
    licences: films.slice(0, -4).map((film, index) => ({
      movieId: index + 1,
      reference: randomUUID(),
      fee: (180 + ((index * 53) % 40) * 32.5).toFixed(2),
      revenueShare: 25 + (index % 7) * 2.5,
      aspectRatio: film.aspectRatio,
      expiresOn: day(((index * 47) % 400) - 40),
      terms: JSON.stringify({ formats: index % 3 === 0 ? ['DCP', '35 mm'] : ['DCP'], outdoor: index % 4 === 0 }),
    })),
    screenings: times(180, screening),
    members: times(MEMBERS, (index) => {
      const login = `sample-${String(index + 1).padStart(2, '0')}`;
      const joinedAt = moment(index * 23 - 400, index);
      return { login, email: `${login}@example.com`, password: passwordHash, active: index % 5 !== 4, joinedAt };
    }),
    reviews: times(85, review),
    notes: [
      note('Movie', idOf(titles, 'Metropolis'), 'Book a pianist for the next screening.'),
      note('Movie', idOf(titles, 'Lawrence of Arabia'), 'Plan an interval of 15 minutes.', true),
      note('Movie', idOf(titles, 'Blade Runner'), 'Ask the distributor which cut they are sending.'),
      note('Character', idOf(characterNames, 'Totoro'), 'Order a cut-out for the foyer.'),
      note(
        'Character',
        idOf(characterNames, 'HAL 9000'),
        'The novel gives another year of birth. Keep the film’s.',
        true,
      ),
      note('Person', idOf(people, 'Bernard Herrmann'), 'Three of his scores would make a weekend season.'),
    ],
  };
}
