import { expect, it } from 'vitest';
import { plural } from '../../app/model/mapping/labels.js';

it.each([
  ['Invoice line', 'Invoice lines'],
  ['Category', 'Categories'],
  ['Address', 'Addresses'],
  ['Person', 'People'],
  ['contactPerson', 'contactPeople'],
  ['Human', 'Humans'],
  ['Analysis', 'Analyses'],
  ['Staff', 'Staff'],
  ['Orders', 'Orders'],
  ['URL', 'URLs'],
])('gives the plural of %s as %s', (one, many) => expect(plural(one)).toBe(many));
