import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';

/** The site's cookies: hidden from scripts, kept to its prefix, and Secure behind TLS. */
export class Cookies {
  #received: Record<string, string | undefined> | undefined;

  constructor(
    private readonly request: FastifyRequest,
    private readonly reply: FastifyReply,
    private readonly prefix: string,
  ) {}

  get(name: string): string | undefined {
    const header = this.request.headers.cookie;
    if (header) this.#received ??= parse(header);
    return this.#received?.[name];
  }

  set(name: string, value: string, seconds: number): void {
    const secure = this.request.protocol === 'https';
    const options = { path: this.prefix || '/', maxAge: seconds, httpOnly: true, sameSite: 'lax', secure } as const;
    this.reply.header('set-cookie', serialize(name, value, options));
  }

  clear(name: string): void {
    this.set(name, '', 0);
  }
}
