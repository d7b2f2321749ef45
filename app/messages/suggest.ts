function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replace = (previous[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(replace, (previous[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1));
    }
    previous = row;
  }
  return previous[b.length] ?? 0;
}

/** The sentence that follows "no such name": the nearest known name, or else the known ones. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  const wanted = name.slice(0, 100).toLowerCase();
  const [nearest] = names
    .map((candidate) => ({ candidate, distance: editDistance(wanted, candidate.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  if (!nearest) return 'There are none.';
  if (nearest.distance <= Math.max(2, wanted.length / 3)) return `Did you mean "${nearest.candidate}"?`;
  return `Choose from: ${names.slice(0, 20).join(', ')}${names.length > 20 ? ', …' : '.'}`;
}
