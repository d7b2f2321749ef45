/** What a cell's number format says about its value. A number is how many digits it is padded to with zeros. */
export type CellStyle = 'general' | 'text' | 'date' | 'datetime' | 'time' | 'duration' | 'percent' | number;

function builtIn(id: number): CellStyle {
  if (id === 49) return 'text';
  if (id === 22) return 'datetime';
  if (id === 46) return 'duration';
  if (id === 9 || id === 10) return 'percent';
  if ([18, 19, 20, 21, 32, 33, 45, 47].includes(id)) return 'time';
  // The higher ranges are East Asian dates.
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : 'general';
}

export function styleOf(id: number, code: string | undefined): CellStyle {
  if (code === undefined) return builtIn(id);
  if (code === '@') return 'text';
  if (/^00+$/.test(code) && code.length <= 30) return code.length;
  if (/\[(h+|m+|s+)\]/i.test(code)) return 'duration';
  const symbols = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, '');
  if (/[dy]/i.test(symbols)) return /h/i.test(symbols) ? 'datetime' : 'date';
  if (/[hs]/i.test(symbols)) return 'time';
  if (/m/i.test(symbols)) return 'date';
  return symbols.includes('%') ? 'percent' : 'general';
}
