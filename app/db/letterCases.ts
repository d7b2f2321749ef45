/** A character in each of its letter cases, leaving out those that take several characters, as ß does in SS. */
export function letterCases(character: string): string[] {
  const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
  return [...cases].filter((one) => [...one].length === 1);
}
