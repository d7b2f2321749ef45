import { BreadManager, type OrderBy, type Properties, type Relationships } from 'bread-admin/model';
import { Person } from '../models/Person.js';

export class PersonManager extends BreadManager<Person> {
  fetchClass = Person;
  tableName = 'people';
  override pluralLabel = 'People';
  override defaultOrderBy: OrderBy<Person> = { name: 'asc' };

  properties: Properties<Person> = {
    id: { type: 'int', primary: true },
    name: { type: 'text', insert: true, update: true, required: true },
    credits: {
      type: 'int',
      computed: 'select count(*) from movies m where people.id in (m."directorId", m."composerId")',
    },
  };

  override relationships: Relationships<Person> = {
    directed: { kind: 'oneToMany', class: 'Movie', on: { id: 'directorId' }, orderBy: { year: 'asc' } },
    scored: { kind: 'oneToMany', class: 'Movie', on: { id: 'composerId' }, orderBy: { year: 'asc' } },
    notes: {
      kind: 'oneToMany',
      class: 'Note',
      on: { id: 'subjectId' },
      where: { subjectType: 'Person' },
      onDelete: 'cascade',
    },
  };
}
