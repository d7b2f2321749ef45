import { BreadManager, type Filters, type OrderBy, type Properties } from 'bread-admin/model';
import { Member } from '../models/Member.js';

export class MemberManager extends BreadManager<Member> {
  fetchClass = Member;
  tableName = 'members';
  override defaultOrderBy: OrderBy<Member> = { login: 'asc' };

  properties: Properties<Member> = {
    id: { type: 'int', primary: true },
    login: { type: 'text', insert: true, required: true, help: 'It cannot be changed later.' },
    email: { type: 'email', insert: true, update: true, required: true },
    password: { type: 'password', insert: true, update: true },
    active: { type: 'bool', insert: true, update: true },
    joinedAt: { type: 'datetime', insert: true, update: true },
  };

  override availableFilters: Filters<Member> = { active: { source: 'bool' }, joinedAt: { source: 'range' } };
}
