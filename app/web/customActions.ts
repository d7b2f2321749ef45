import { msg } from '../messages/Message.js';
import { accessTo } from '../model/Access.js';
import type { CustomAction } from '../model/declarations.js';
import { decodeText, encodeText } from '../model/keys.js';
import type { Mapping } from '../model/mapping/Mapping.js';
import type { Permission } from '../model/Policy.js';
import type { AnyRecord } from '../model/queryOptions.js';
import type { ActionContext } from './ActionContext.js';
import { HttpError } from './HttpError.js';
import type { Urls } from './Urls.js';

type Custom = CustomAction<AnyRecord>;

/** A link, or with `post` a button. */
export interface ActionButton {
  label: string;
  url: string;
  post: boolean;
}

function permissionFor(action: Custom): Permission {
  return action.permission ?? ('run' in action ? 'edit' : 'read');
}

/** The manager's own actions that the user may use. */
export function allowedActions(mapping: Mapping): Custom[] {
  const access = accessTo(mapping);
  const usable = (action: Custom): boolean => !('run' in action && mapping.database.readOnly);
  return mapping.manager.getCustomActions().filter((action) => usable(action) && access.can(permissionFor(action)));
}

/** A path is taken to be one of the site's own. Only web and mail addresses pass, as a link may be built from data. */
function linkButton(urls: Urls, label: string, href: string): ActionButton[] {
  const url = /^\/(?![/\\])/.test(href) ? urls.to(href) : href;
  const scheme = URL.canParse(url, 'http://localhost') && new URL(url, 'http://localhost').protocol;
  return scheme && /^(https?|mailto|tel):$/.test(scheme) ? [{ label, url, post: false }] : [];
}

/** `back` is the query string that leads back to the list's place. */
export function tableButtons(urls: Urls, mapping: Mapping, actions: Custom[], back: string): ActionButton[] {
  return actions.flatMap((action) => {
    if (action.scope !== 'table') return [];
    if ('href' in action) return linkButton(urls, action.label, action.href);
    const url = urls.table(mapping.name, `action/${encodeText(action.name)}`, back);
    return [{ label: action.label, url, post: !action.confirm }];
  });
}

export function recordButtons(
  urls: Urls,
  mapping: Mapping,
  actions: Custom[],
  record: AnyRecord,
  back: string,
): ActionButton[] {
  return actions.flatMap((action) => {
    if (action.scope !== 'record' || action.when?.(record) === false) return [];
    if ('href' in action) return linkButton(urls, action.label, action.href(record));
    const url = urls.record(mapping.name, mapping.idOf(record) ?? '', `action/${encodeText(action.name)}`, back);
    return [{ label: action.label, url, post: !action.confirm }];
  });
}

export interface RequestedAction {
  action: Custom;
  record: AnyRecord | null;
  run(): ReturnType<Extract<Custom, { run(): unknown }>['run']>;
}

/** The action that the route names, with its record, if the user may run it now. */
export async function requestedAction(context: ActionContext): Promise<RequestedAction> {
  const mapping = context.mapping();
  const name = decodeText(context.params.name ?? '');
  const scope = context.params.id === undefined ? 'table' : 'record';
  const action = mapping.manager.getCustomActions().find((one) => one.name === name && one.scope === scope);
  if (!action || !('run' in action) || action.scope === 'bulk')
    throw new HttpError(404, msg('There is no such action.'));
  accessTo(mapping).require(permissionFor(action));
  if (action.scope === 'table') return { action, record: null, run: () => action.run() };

  const record = await context.record({ forUpdate: context.request.method === 'POST' });
  if (action.when?.(record) === false) {
    throw new HttpError(409, msg('“{action}” no longer applies to this record.', { action: action.label }));
  }
  return { action, record, run: () => action.run(record) };
}
