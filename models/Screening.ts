import { BreadModel } from 'bread-admin/model';
import type { Movie } from './Movie.js';

export const SEATS = 120;

export class Screening extends BreadModel {
  id: number | null = null;
  movieId: number | null = null;
  movieTitle: string | null = null;
  day: string | null = null;
  startsAt: string | null = null;
  room = 'main';
  price = 950;
  tickets = 0;
  takings: number | null = null;
  subtitled = false;

  movie?: Movie | null;

  override getTitle(): string {
    return `${this.movieTitle}, ${this.day}`;
  }
}
