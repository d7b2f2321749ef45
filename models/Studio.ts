import { BreadModel } from 'bread-admin/model';

export class Studio extends BreadModel {
  id: number | null = null;
  name = '';
  founded: number | null = null;
  website: string | null = null;

  override getTitle(): string {
    return this.name;
  }
}
