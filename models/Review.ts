import { BreadModel } from 'bread-admin/model';
import type { Member } from './Member.js';
import type { Movie } from './Movie.js';

export class Review extends BreadModel {
  id: number | null = null;
  kind = 'audience';
  movieId: number | null = null;
  movieTitle: string | null = null;
  memberId: number | null = null;
  memberLogin: string | null = null;
  score: number | null = null;
  status = 'pending';
  body: string | null = null;
  link: string | null = null;
  postedAt: string | null = null;

  movie?: Movie | null;
  member?: Member | null;

  override getTitle(): string {
    return `${this.memberLogin} on ${this.movieTitle}`;
  }
}
