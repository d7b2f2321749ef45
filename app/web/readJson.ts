import { existsSync, readFileSync } from 'node:fs';
import { BreadError } from '../messages/BreadError.js';

/** The contents of a JSON file as an editor may have saved it, or undefined if there is no such file. */
export function readJson(path: string): unknown {
  if (!existsSync(path)) return undefined;
  try {
    return JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new BreadError(`${path} is not valid JSON: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
