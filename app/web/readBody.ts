import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { msg } from '../messages/Message.js';
import { MEGABYTE } from '../transfer/limits.js';
import { HttpError } from './HttpError.js';

/** The unit that pages show sizes in. */
/** For a JSON body, or for all of a form but its files. */
const MAX_TEXT = 10 * MEGABYTE;
const MAX_FIELDS = 20_000;
/** All the files of one request may together be this many times the limit for one. */
const MAX_FULL_FILES = 4;

export interface Upload {
  filename: string;
  type: string;
  /** Empty if the file is too large. */
  content: Buffer;
  /** Over `maxUpload`. The request is still read, so that the form can come back with what was typed. */
  tooLarge: boolean;
}

export interface Body {
  form: URLSearchParams;
  /** By the control's name. A file control that was left empty has no entry. */
  files: Map<string, Upload>;
  /** A JSON body as text, since parsing it as usual would round large integers. */
  json: string | null;
}

export function emptyBody(): Body {
  return { form: new URLSearchParams(), files: new Map(), json: null };
}

function tooLarge(limit: number): HttpError {
  return new HttpError(413, msg('The request is larger than the limit of {size} MB.', { size: limit / MEGABYTE }));
}

function tooManyFields(): HttpError {
  return new HttpError(413, msg('The form has more than the limit of {limit} fields.', { limit: MAX_FIELDS }));
}

function unreadable(): HttpError {
  return new HttpError(400, msg('The request is incomplete or malformed. Send it again.'));
}

/** Leaves the stream open when it stops early: closing it would take the socket, and the answer with it. */
async function* chunks(stream: Readable, headers: IncomingHttpHeaders, limit: number): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    if (Number(headers['content-length']) > limit) throw tooLarge(limit);
    for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      if (size > limit) throw tooLarge(limit);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof HttpError ? error : unreadable();
  } finally {
    stream.resume();
  }
}

async function readText(stream: Readable, headers: IncomingHttpHeaders): Promise<string> {
  const parts: Buffer[] = [];
  for await (const chunk of chunks(stream, headers, MAX_TEXT)) parts.push(chunk);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(parts));
  } catch {
    throw new HttpError(400, msg('The request is not in UTF-8.'));
  }
}

async function readMultipart(
  stream: Readable,
  headers: IncomingHttpHeaders,
  maxUpload: number,
  keepFiles: boolean,
): Promise<Body> {
  const [{ Busboy }, { finished }] = await Promise.all([import('@fastify/busboy'), import('node:stream/promises')]);
  const body = emptyBody();
  let text = 0;
  try {
    const parser = new Busboy({
      headers: { 'content-type': headers['content-type'] ?? '' },
      limits: { fieldSize: MAX_TEXT + 1, fileSize: maxUpload, parts: MAX_FIELDS },
    });
    // Browsers escape these three characters in a part's name, and leave a percent sign as it is.
    const unescaped = (name: string): string => name.replace(/%22|%0D|%0A/g, decodeURIComponent);
    parser.on('partsLimit', () => parser.destroy(tooManyFields()));
    parser.on('field', (name, value) => {
      text += Buffer.byteLength(value);
      if (text > MAX_TEXT) parser.destroy(tooLarge(MAX_TEXT));
      else body.form.append(unescaped(name ?? ''), value);
    });
    parser.on('file', (name, file, filename, _encoding, type) => {
      const parts: Buffer[] = [];
      file.on('data', (chunk: Buffer) => keepFiles && parts.push(chunk));
      file.on('error', (error) => parser.destroy(error));
      file.on('end', () => {
        const content = Buffer.concat(file.truncated ? [] : parts);
        if (filename) body.files.set(unescaped(name ?? ''), { filename, type, content, tooLarge: file.truncated });
      });
    });
    const failure = finished(parser).catch((error: unknown) => error);
    for await (const chunk of chunks(stream, headers, MAX_TEXT + MAX_FULL_FILES * maxUpload)) {
      if (parser.destroyed) break;
      parser.write(chunk);
    }
    parser.end();
    // Busboy never finishes some malformed bodies. A sound one it has parsed within a few turns of the event loop.
    const error = await Promise.race([failure, sleep(1000, null, { ref: false }).then(unreadable)]);
    if (error) throw error;
  } catch (error) {
    throw error instanceof HttpError ? error : unreadable();
  }
  return body;
}

/** Without `keepFiles`, each file has its name and no content. */
export async function readBody(
  stream: Readable,
  headers: IncomingHttpHeaders,
  maxUpload: number,
  keepFiles: boolean,
): Promise<Body> {
  const type = headers['content-type']?.split(';')[0]?.trim().toLowerCase() ?? '';
  if (type === 'multipart/form-data') return readMultipart(stream, headers, maxUpload, keepFiles);
  const text = await readText(stream, headers);
  if (text === '') return emptyBody();
  if (/^application\/(.+\+)?json$/.test(type)) return { ...emptyBody(), json: text };
  if (type !== 'application/x-www-form-urlencoded') throw new HttpError(415, msg('Send a form or JSON.'));
  if (text.split('&', MAX_FIELDS + 1).length > MAX_FIELDS) throw tooManyFields();
  return { ...emptyBody(), form: new URLSearchParams(text) };
}
