export interface Named {
  name: string;
  /** Its label, its column's name, and whatever else a heading may call it, the likeliest first. */
  aliases: readonly string[];
}

function loosely(heading: string): string {
  return heading
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Gives what a heading names: by the name itself, else by an alias, else either in any case, spacing or accents. */
export function headingMatcher<T extends Named>(candidates: readonly T[]): (heading: string) => T | undefined {
  const ways = [(text: string): string => text, (text: string): string => text.trim().toLowerCase(), loosely];
  const indexes = ways.flatMap((spell) =>
    [(one: T) => [one.name], (one: T) => one.aliases].map((namesOf) => {
      const index = new Map<string, T | null>();
      for (const candidate of candidates) {
        // A spelling that two candidates share names neither.
        for (const key of new Set(namesOf(candidate).map(spell))) index.set(key, index.has(key) ? null : candidate);
      }
      index.delete('');
      return { spell, index };
    }),
  );
  return (heading) => {
    if (heading.length > 500) return undefined;
    for (const { spell, index } of indexes) {
      const found = index.get(spell(heading));
      if (found) return found;
    }
    return undefined;
  };
}
