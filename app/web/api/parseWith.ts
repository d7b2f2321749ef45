import { msg } from '../../messages/Message.js';
import { suggest } from '../../messages/suggest.js';
import { accessTo } from '../../model/Access.js';
import { hiddenError } from '../../model/errors.js';
import { decodeText } from '../../model/keys.js';
import type { Mapping } from '../../model/mapping/Mapping.js';
import { type Relation, variantsOf } from '../../model/mapping/Relation.js';
import { ParameterError } from '../list/ParameterError.js';

const MAX_DEPTH = 3;
const MAX_BRANCHES = 20;

/** A relationship to give with each record, and those to give with each of its records. */
export interface Branch {
  name: string;
  nested: Branch[];
}

/** The models that a relationship leads to and that are open to the user: one, unless it has variants. */
export function targetsOf(relation: Relation): Mapping[] {
  const access = accessTo(relation.owner);
  const open = variantsOf(relation).filter((one) => access.canFollow(one));
  return [...new Set(open.map((one) => one.target))];
}

export function openRelations(mapping: Mapping): Relation[] {
  return [...mapping.relations.values()].filter((relation) => accessTo(mapping).canFollow(relation));
}

function relationsCalled(owners: readonly Mapping[], name: string): Relation[] {
  const found = owners.flatMap((owner) => owner.relations.get(name) ?? []);
  if (found.some((relation) => !accessTo(relation.owner).canFollow(relation))) {
    throw hiddenError(name);
  }
  if (found.length > 0) return found;
  const known = owners.flatMap(openRelations).map((relation) => relation.name);
  const values = { model: owners.map((owner) => owner.name).join(', '), name, advice: suggest(name, known) };
  throw new ParameterError('with', msg('{model} has no relationship “{name}”. {advice}', values));
}

/** Reads `with=studio,characters.person`. Every name is checked here, so that a mistake shows on an empty list too. */
export function parseWith(mapping: Mapping, query: URLSearchParams): Branch[] {
  const root: Branch[] = [];
  let count = 0;
  for (const path of query.getAll('with').flatMap((text) => (text === '' ? [] : text.split(',')))) {
    const steps = path.split('.');
    if (steps.length > MAX_DEPTH) {
      throw new ParameterError('with', msg('Nest relationships at most {max} deep.', { max: MAX_DEPTH }));
    }
    let [branches, owners] = [root, [mapping]];
    for (const step of steps) {
      const name = decodeText(step.trim()) ?? step;
      owners = relationsCalled(owners, name).flatMap(targetsOf);
      const branch = branches.find((one) => one.name === name) ?? { name, nested: [] };
      if (!branches.includes(branch)) {
        if (++count > MAX_BRANCHES) {
          throw new ParameterError('with', msg('Name at most {max} relationships.', { max: MAX_BRANCHES }));
        }
        branches.push(branch);
      }
      branches = branch.nested;
    }
  }
  return root;
}
