import type { FastifyRequest } from 'fastify';
import { type RoleDeclarations, Roles } from '../../access/Roles.js';
import { SignIn } from '../../access/SignIn.js';
import { BreadError } from '../../messages/BreadError.js';
import type { BreadDatabase } from '../../model/BreadDatabase.js';
import type { User } from '../../model/Policy.js';
import { Store } from '../../store/Store.js';
import { digest } from '../../store/secrets.js';
import type { ActionContext } from '../ActionContext.js';
import { refuseOutsiders } from '../guards.js';
import { clientNetwork } from './clientNetwork.js';
import { loadRoles } from './loadRoles.js';

export interface SignInOptions {
  /** The host application's own sign-in, in place of ours: gives the request's user, or null to refuse it. */
  authenticate?: ((request: FastifyRequest) => User | null | Promise<User | null>) | undefined;
  /** Roles of your own, in place of the project's roles.json. */
  roles?: RoleDeclarations | undefined;
  /** How long a session lasts from signing in. Default: a week. */
  sessionHours?: number | undefined;
}

const DEFAULT_SESSION_HOURS = 24 * 7;

/** Whom a request comes from: a user, someone who has yet to sign in, or anyone at a site that has no sign-in. */
export type Visitor = User | 'stranger' | 'local';

/** Tells who is asking, by the host application's hook, a bearer token or a session cookie. */
export class Gate {
  readonly #store: Store;
  readonly #signIn: SignIn;
  readonly #authenticate: SignInOptions['authenticate'];
  readonly #seconds: number;
  #cookie = { secret: '', name: '' };

  constructor(database: BreadDatabase, options: SignInOptions, directory: string | undefined) {
    const { authenticate, roles, sessionHours = DEFAULT_SESSION_HOURS } = options;
    if (!(sessionHours > 0 && sessionHours <= 24 * 400)) {
      throw new BreadError(`sessionHours must be above 0 and at most ${24 * 400}, the longest that a browser allows.`);
    }
    const models = database.mappings.map((mapping) => mapping.name);
    if (roles) database.policy = new Roles(roles, 'The roles option', models);
    else database.policy ??= loadRoles(directory, models);
    this.#store = Store.of(database.locator.getWrite());
    this.#signIn = new SignIn(this.#store.connection);
    this.#authenticate = authenticate;
    this.#seconds = Math.ceil(sessionHours * 3600);
  }

  /** Fails now, and not at the first request, if our tables are in a newer format. */
  async start(): Promise<void> {
    await this.#store.state();
  }

  /** Whether people sign in at our own page. */
  async hasLogin(): Promise<boolean> {
    return !this.#authenticate && (await this.#signIn.isOn());
  }

  async identify(context: ActionContext): Promise<Visitor> {
    const { request, cookies } = context;
    if (this.#authenticate) return (await this.#authenticate(request)) || 'stranger';
    const { signIn, secret } = await this.#store.state();
    if (!signIn) {
      refuseOutsiders(request);
      return 'local';
    }
    const bearer = /^bearer +(.*)/i.exec(request.headers.authorization ?? '')?.[1];
    if (bearer !== undefined) return (await this.#signIn.byBearer(bearer)) ?? 'stranger';
    const session = cookies.get(this.#cookieName(secret));
    return (session && (await this.#signIn.bySession(session))) || 'stranger';
  }

  /** Starts a session if the password is right. Throws TooManyAttemptsError. */
  async logIn(context: ActionContext, name: string, password: string): Promise<boolean> {
    const token = await this.#signIn.logIn(name, password, clientNetwork(context.request.ip), this.#seconds * 1000);
    if (token === null) return false;
    context.cookies.set(await this.#endSession(context), token, this.#seconds);
    return true;
  }

  async logOut(context: ActionContext): Promise<void> {
    context.cookies.clear(await this.#endSession(context));
  }

  close(): Promise<void> {
    return this.#signIn.close();
  }

  /** Ends the browser's session if it has one, and gives its cookie's name. */
  async #endSession({ cookies }: ActionContext): Promise<string> {
    const name = this.#cookieName((await this.#store.state()).secret);
    const token = cookies.get(name);
    if (token) await this.#signIn.logOut(token);
    return name;
  }

  /** Browsers share cookies between ports, so each database's has its own name. */
  #cookieName(secret: string | null): string {
    if (this.#cookie.secret !== secret) {
      this.#cookie = { secret: secret ?? '', name: `bread_session_${digest(secret ?? '').slice(0, 6)}` };
    }
    return this.#cookie.name;
  }
}
