import { readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import type { Jiti } from 'jiti';
import { BreadError } from '../messages/BreadError.js';
import * as model from '../model/index.js';

const SOURCE = /\.[cm]?[jt]s$/;
const NOT_A_MANAGER = /(^|[\\/])([_.]|node_modules[\\/])|\.(d|test|spec)\.[cm]?[jt]s$/;

const require = createRequire(import.meta.url);

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function isManagerClass(value: unknown): value is model.ManagerClass {
  return typeof value === 'function' && value.prototype instanceof model.BreadManager;
}

/** `abstract` leaves no trace at run time, so a base class is one that others extend and that names no table. */
function isSharedBase(manager: model.ManagerClass, all: model.ManagerClass[]): boolean {
  if (!all.some((other) => other.prototype instanceof manager)) return false;
  try {
    return Reflect.construct(manager, []).tableName === undefined;
  } catch {
    // It needs a database to be built, and so is left for the database to judge.
    return false;
  }
}

/**
 * What a project can import with nothing installed beside it. It always gets the running copy of bread-admin, so that
 * there is one of each class, and gets ours of the libraries that declarations use only if it has none of its own.
 */
function providedModules(directory: string): Record<string, unknown> {
  const modules = { 'bread-admin/model': model };
  const provide = (name: string, get: () => unknown): unknown => Object.defineProperty(modules, name, { get });
  provide('bread-admin', () => import('../index.js'));
  for (const name of ['kysely', 'zod']) {
    try {
      require.resolve(name, { paths: [directory] });
    } catch {
      provide(name, () => import(name));
    }
  }
  return modules;
}

/** A folder with managers/ in it. Its files are TypeScript or JavaScript, and need no build step. */
export class Project {
  readonly directory: string;
  readonly #jiti: Jiti;

  constructor(directory: string) {
    this.directory = resolve(directory);
    if (!isFolder(this.directory))
      throw new BreadError(`Cannot load the project ${directory}: there is no such folder.`);
    // Imported, jiti would first be scanned for its exports, which takes longer than loading it.
    const { createJiti }: typeof import('jiti') = require('jiti');
    this.#jiti = createJiti(join(this.directory, 'index.js'), {
      virtualModules: providedModules(this.directory),
      // The default is the shared temporary folder, where another account could plant code.
      fsCache: join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'bread-admin'),
    });
  }

  /** Imports one of the project's files. */
  readonly load = async <Exports = Record<string, unknown>>(file: string): Promise<Exports> => {
    const path = resolve(this.directory, file);
    try {
      return await this.#jiti.import<Exports>(path);
    } catch (cause) {
      const reason = (cause instanceof Error ? cause.message : String(cause)).replace(
        /\nRequire stack:\n- (.*)[\s\S]*/,
        ' in $1',
      );
      throw new BreadError(`Cannot load ${relative('.', path)}: ${reason.replace(/\s*\n\s*/g, ' ')}`, { cause });
    }
  };

  /** The manager classes that the files in managers/ export. Every file that cannot be loaded is reported. */
  async loadManagers(): Promise<model.ManagerClass[]> {
    const managers = new Set<model.ManagerClass>();
    const problems: string[] = [];
    for (const file of this.#managerFiles()) {
      try {
        for (const manager of await this.#managersIn(file)) managers.add(manager);
      } catch (error) {
        if (!(error instanceof BreadError)) throw error;
        problems.push(error.message);
      }
    }
    if (problems.length > 0) throw new BreadError(problems.join('\n'));
    const all = [...managers];
    return all.filter((manager) => !isSharedBase(manager, all));
  }

  async #managersIn(file: string): Promise<model.ManagerClass[]> {
    const exports = await this.load(file);
    const managers = [...Object.values(exports), exports.default].filter(isManagerClass);
    if (managers.length > 0 || !/Manager\.\w+$/.test(file)) return managers;
    throw new BreadError(
      `${relative('.', file)} exports no class that extends BreadManager. If it does, run the bread-admin that is installed in the project.`,
    );
  }

  #managerFiles(): string[] {
    const folder = join(this.directory, 'managers');
    if (!isFolder(folder)) return [];
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    return names
      .filter((name) => SOURCE.test(name) && !NOT_A_MANAGER.test(name))
      .sort()
      .map((name) => join(folder, name));
  }
}
