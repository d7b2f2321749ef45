import { BreadModel } from 'bread-admin/model';
import type { Movie } from './Movie.js';

export class Character extends BreadModel {
  id: number | null = null;
  name = '';
  birth: string | null = null;
  movieId: number | null = null;
  movieTitle: string | null = null;

  movie?: Movie | null;

  override getTitle(): string {
    return this.name;
  }
}
