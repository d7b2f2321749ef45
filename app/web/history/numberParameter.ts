import { msg } from '../../messages/Message.js';
import { HttpError } from '../HttpError.js';

export function numberParameter(query: URLSearchParams, name: string, most = 1e15): number | undefined {
  const text = query.get(name);
  if (!text) return undefined;
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
  throw new HttpError(400, msg('The parameter “{name}” must be a whole number from 1 to {most}.', { name, most }));
}
