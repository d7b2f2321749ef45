import { fileURLToPath } from 'node:url';

/** A file that ships with the package. The sources and their build lie equally deep. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}
