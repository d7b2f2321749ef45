import type { ActionContext } from '../ActionContext.js';
import { colorRules } from '../list/RowColors.js';

export default function colors({ query, reply }: ActionContext): string {
  const rules = colorRules(query);
  reply.type('text/css; charset=utf-8').header('cache-control', 'public, max-age=86400');
  return rules;
}
