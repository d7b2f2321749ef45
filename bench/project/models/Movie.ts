import { BreadModel } from 'bread-admin/model';

export class Movie extends BreadModel {
  id: number | null = null;
  title = '';
  year: number | null = null;

  override getTitle(): string {
    return this.title;
  }
}
