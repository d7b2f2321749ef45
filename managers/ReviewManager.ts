import {
  BreadManager,
  type CustomAction,
  type Filters,
  type Inheritance,
  type NamedView,
  type OrderBy,
  type Properties,
} from 'bread-admin/model';
import { PressReview } from '../models/PressReview.js';
import { Review } from '../models/Review.js';

export class ReviewManager extends BreadManager<Review> {
  fetchClass = Review;
  tableName = 'reviews';
  override defaultOrderBy: OrderBy<Review> = { postedAt: 'desc' };
  override inheritance: Inheritance<Review> = { property: 'kind', classes: { audience: Review, press: PressReview } };
  override views: NamedView[] = [{ name: 'To moderate', query: 'status=pending&sort=postedAt' }];

  properties: Properties<Review> = {
    id: { type: 'int', primary: true },
    movieId: {
      type: 'int',
      insert: true,
      update: true,
      required: true,
      foreignKey: { class: 'Movie', fields: { title: 'movieTitle' }, partial: true },
    },
    movieTitle: { type: 'text', label: 'Movie', foreign: { class: 'Movie', field: 'title' } },
    memberId: {
      type: 'int',
      insert: true,
      update: true,
      required: true,
      foreignKey: { class: 'Member', fields: { login: 'memberLogin' } },
    },
    memberLogin: { type: 'text', label: 'Member', foreign: { class: 'Member', field: 'login' } },
    kind: {
      type: 'list',
      insert: true,
      update: true,
      required: true,
      options: { audience: 'Audience', press: 'Press' },
    },
    score: { type: 'float', insert: true, update: true, required: true, help: 'From 0 to 10.' },
    status: {
      type: 'list',
      insert: true,
      update: true,
      required: true,
      options: { pending: 'Pending', published: 'Published', rejected: 'Rejected' },
    },
    body: { type: 'multiline', insert: true, update: true, label: 'Text' },
    link: { type: 'url', insert: true, update: true, secondary: true, help: 'Where a press review appeared.' },
    postedAt: { type: 'datetime', insert: true, update: true },
  };

  override availableFilters: Filters<Review> = {
    status: { source: 'choice' },
    kind: { source: 'choice' },
    movieId: { source: 'list' },
    score: { source: 'range' },
  };

  override getBackgroundColor(review: Review): string | null {
    return review.status === 'pending' ? '#f59e0b1f' : null;
  }

  override getCustomActions(): CustomAction<Review>[] {
    return [
      { name: 'publish', label: 'Publish', scope: 'bulk', run: (reviews) => this.setStatus(reviews, 'published') },
      { name: 'reject', label: 'Reject', scope: 'bulk', run: (reviews) => this.setStatus(reviews, 'rejected') },
      {
        name: 'publishPending',
        label: 'Publish all pending',
        scope: 'table',
        confirm: 'Publish every review that is waiting?',
        run: async () => this.setStatus(await this.getList({ where: { status: 'pending' } }), 'published'),
      },
    ];
  }

  async setStatus(reviews: Review[], status: 'published' | 'rejected'): Promise<void> {
    for (const review of reviews) {
      review.status = status;
      await this.update(review);
    }
  }
}
