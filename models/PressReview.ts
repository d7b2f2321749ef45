import { Review } from './Review.js';

/** A review that has appeared elsewhere. It shares the table of reviews, where `kind` tells it apart. */
export class PressReview extends Review {
  override kind = 'press';

  override getTitle(): string {
    return `Press review of ${this.movieTitle}`;
  }
}
