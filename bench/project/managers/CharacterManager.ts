import { BreadManager, type Filters, type OrderBy, type Properties } from 'bread-admin/model';
import { Character } from '../models/Character.js';

export class CharacterManager extends BreadManager<Character> {
  fetchClass = Character;
  tableName = 'characters';
  override tableAlias = 'c';
  override defaultOrderBy: OrderBy<Character> = { name: 'asc' };

  properties: Properties<Character> = {
    id: { type: 'int', primary: true },
    name: { type: 'text', insert: true, update: true, required: true },
    birth: { type: 'date', insert: true, update: true },
    movieId: {
      type: 'int',
      insert: true,
      update: true,
      foreignKey: { class: 'Movie', key: 'id', fields: { title: 'movieTitle' } },
    },
    movieTitle: { type: 'text', foreign: { class: 'Movie', field: 'title' } },
  };

  override availableFilters: Filters<Character> = {
    movieId: { source: 'list' },
    name: { source: 'text' },
  };
}
