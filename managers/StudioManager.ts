import { BreadManager, type Children, type OrderBy, type Properties } from 'bread-admin/model';
import { Studio } from '../models/Studio.js';

export class StudioManager extends BreadManager<Studio> {
  fetchClass = Studio;
  tableName = 'studios';
  override defaultOrderBy: OrderBy<Studio> = { name: 'asc' };
  override children: Children = ['Movie'];

  properties: Properties<Studio> = {
    id: { type: 'int', primary: true },
    name: { type: 'text', insert: true, update: true, required: true },
    founded: { type: 'int', insert: true, update: true },
    website: { type: 'url', insert: true, update: true },
  };
}
