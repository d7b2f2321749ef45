import { BreadModel } from 'bread-admin/model';
import type { Movie } from './Movie.js';

/** The right to show one movie. */
export class Licence extends BreadModel {
  id: number | null = null;
  movieId: number | null = null;
  movieTitle: string | null = null;
  studioName: string | null = null;
  reference: string | null = null;
  fee: string | null = null;
  revenueShare: number | null = null;
  aspectRatio: string | null = null;
  expiresOn: string | null = null;
  terms: unknown = null;

  movie?: Movie | null;

  override getTitle(): string {
    return `Licence for ${this.movieTitle}`;
  }
}
