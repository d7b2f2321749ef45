const SIGNATURES: [RegExp, string][] = [
  [/^89504e470d0a1a0a/, 'image/png'],
  [/^ffd8ff/, 'image/jpeg'],
  [/^474946383[79]61/, 'image/gif'],
  [/^52494646.{8}57454250/, 'image/webp'],
  [/^.{8}6674797061766966/, 'image/avif'],
  [/^424d.{8}00000000/, 'image/bmp'],
];

/** The media type of a raster image, by its first bytes. SVG can hold scripts, so it never counts as an image. */
export function imageType(bytes: Buffer): string | null {
  const start = bytes.toString('hex', 0, 12);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1] ?? null;
}
