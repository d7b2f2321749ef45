import { BreadModel } from 'bread-admin/model';

export class MovieGenre extends BreadModel {
  movieId: number | null = null;
  movieTitle: string | null = null;
  genreId: number | null = null;
  genreName: string | null = null;

  override getTitle(): string {
    return `${this.movieTitle}: ${this.genreName}`;
  }
}
