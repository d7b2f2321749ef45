import { describe, expect, it } from 'vitest';
import { Roles } from '../../app/access/Roles.js';

const PERMISSIONS = ['read', 'history', 'export', 'add', 'edit', 'delete', 'import'] as const;
const allowed = (roles, role, model = 'Order') =>
  PERMISSIONS.filter((permission) => roles.allows({ name: 'ann', role }, permission, model));

describe('roles', () => {
  it('let a viewer look, an editor write, and an admin import too', () => {
    expect(allowed(new Roles(), 'viewer')).toEqual(['read', 'history', 'export']);
    expect(allowed(new Roles(), 'editor')).toEqual(['read', 'history', 'export', 'add', 'edit', 'delete']);
    expect(allowed(new Roles(), 'admin')).toEqual(PERMISSIONS);
  });

  it.each(['guest', 'Admin', '', 'constructor', undefined])('allow nothing to the unknown role %j', (role) => {
    expect(allowed(new Roles(), role)).toEqual([]);
  });

  it("take a model's own entry in place of the one for all models", () => {
    const roles = new Roles({ support: { '*': ['read'], Order: ['read', 'edit'], Salary: [] }, viewer: {} });
    expect(['Order', 'Salary', 'Other'].map((model) => allowed(roles, 'support', model))).toEqual([
      ['read', 'edit'],
      [],
      ['read'],
    ]);
    expect(allowed(roles, 'viewer')).toEqual([]);
  });

  it('report every mistake together', () => {
    const declared = { a: { Salry: [], Order: ['read', 'edti'] }, b: ['read'], c: { '*': 'read', Order: ['edit'] } };
    expect(() => new Roles(declared, 'roles.json', ['Order', 'Salary'])).toThrow(
      [
        'roles.json, role "a": no model "Salry". Did you mean "Salary"?',
        'roles.json, role "a": no permission "edti". Did you mean "edit"?',
        'roles.json, role "b": give permissions by model, such as { "*": ["read"] }.',
        'roles.json, role "c": "*" must have a list of permissions, such as ["read"].',
        'roles.json, role "c": "Order" needs "read" too, or the rest has no effect.',
      ].join('\n'),
    );
  });
});
