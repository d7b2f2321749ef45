import { randomBytes } from 'node:crypto';
import { lstat, mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from '../../messages/errorCode.js';

const KEPT_FOR = 6 * 3600_000;
/** A running import saves its status every second. One that has not for this long has lost its process. */
const SILENT_FOR = 120_000;

export interface Owner {
  model: string;
  user: string | null;
}

export interface ProblemRow {
  line: number | null;
  column: string | null;
  value: string | null;
  reason: string;
}

export type ImportStatus =
  | { state: 'running'; share: number }
  | { state: 'done'; message: string; change: string | null }
  | { state: 'failed'; problems: ProblemRow[]; choices: [string, string][] }
  | { state: 'lost' };

async function readIfThere<T>(path: string): Promise<T | null> {
  try {
    return JSON.parse(await readFile(path, 'utf8'));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return null;
    throw error;
  }
}

/** The name is the same in every process, so anyone could have made the folder first. */
async function uploadsFolder(): Promise<string> {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `bread-admin-uploads-${user ?? ''}`);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const found = await lstat(folder);
  if (found.isDirectory() && (user === undefined || (found.uid === user && (found.mode & 0o077) === 0))) return folder;
  throw new Error(`${folder} must be a folder that only this user can open.`);
}

async function sweep(root: string): Promise<void> {
  for (const name of await readdir(root)) {
    const found = await stat(join(root, name)).catch(() => null);
    if (found && found.mtimeMs < Date.now() - KEPT_FOR) await rm(join(root, name), { recursive: true, force: true });
  }
}

/** A file between its upload and its import, and that import's status. Both are on disk, for any process to find. */
export class UploadedFile {
  readonly path: string;

  private constructor(
    readonly token: string,
    readonly name: string,
    private readonly folder: string,
  ) {
    this.path = join(folder, 'file');
  }

  static async save(owner: Owner, name: string, content: Buffer): Promise<UploadedFile> {
    const root = await uploadsFolder();
    await sweep(root);
    const token = randomBytes(16).toString('hex');
    const file = new UploadedFile(token, name, join(root, token));
    await mkdir(file.folder);
    await writeFile(file.path, content);
    await writeFile(join(file.folder, 'about'), JSON.stringify({ ...owner, name }));
    return file;
  }

  /** Null if it has expired, or is someone else's. */
  static async find(owner: Owner, token: string | null): Promise<UploadedFile | null> {
    if (!token || !/^[\da-f]{32}$/.test(token)) return null;
    const folder = join(await uploadsFolder(), token);
    const about = await readIfThere<Owner & { name: string }>(join(folder, 'about'));
    return about?.model === owner.model && about.user === owner.user
      ? new UploadedFile(token, about.name, folder)
      : null;
  }

  /** True for just one of those who ask, so that a second click does not import the file twice. */
  async claim(): Promise<boolean> {
    try {
      await mkdir(join(this.folder, 'claimed'));
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false;
      throw error;
    }
    await this.setStatus({ state: 'running', share: 0 });
    return true;
  }

  async status(): Promise<ImportStatus | null> {
    const status = await readIfThere<ImportStatus & { at: number }>(join(this.folder, 'status'));
    return status?.state === 'running' && status.at < Date.now() - SILENT_FOR ? { state: 'lost' } : status;
  }

  /** A file that has been imported is deleted, and one that has failed can be tried again. */
  async setStatus(status: ImportStatus): Promise<void> {
    const draft = join(this.folder, 'draft');
    await writeFile(draft, JSON.stringify({ ...status, at: Date.now() }));
    await rename(draft, join(this.folder, 'status'));
    if (status.state === 'done') await rm(this.path, { force: true });
    if (status.state === 'failed') await rm(join(this.folder, 'claimed'), { recursive: true, force: true });
  }

  discard(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }
}
