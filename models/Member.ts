import { BreadModel } from 'bread-admin/model';

export class Member extends BreadModel {
  id: number | null = null;
  login = '';
  email = '';
  password: string | null = null;
  active = true;
  joinedAt: string | null = null;

  override getTitle(): string {
    return this.login;
  }
}
