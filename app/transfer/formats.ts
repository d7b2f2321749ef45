import { extname } from 'node:path';
import type { Writer } from './Cell.js';

interface FormatInfo {
  label: string;
  mediaType: string;
  /** The first is the one that an export gets. */
  extensions: readonly string[];
  loadWriter(): Promise<Writer>;
}

export const FORMAT_NAMES = ['csv', 'xlsx', 'json', 'jsonl'] as const;
export type Format = (typeof FORMAT_NAMES)[number];

export const FORMATS: Record<Format, FormatInfo> = {
  csv: {
    label: 'CSV',
    mediaType: 'text/csv; charset=utf-8',
    extensions: ['.csv'],
    loadWriter: async () => (await import('./csv/writeCsv.js')).writeCsv,
  },
  xlsx: {
    label: 'Excel (XLSX)',
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    extensions: ['.xlsx'],
    loadWriter: async () => (await import('./xlsx/writeXlsx.js')).writeXlsx,
  },
  json: {
    label: 'JSON',
    mediaType: 'application/json; charset=utf-8',
    extensions: ['.json'],
    loadWriter: async () => (await import('./json/writeJson.js')).writeJson,
  },
  jsonl: {
    label: 'JSON Lines',
    mediaType: 'application/jsonl; charset=utf-8',
    extensions: ['.jsonl', '.ndjson'],
    loadWriter: async () => (await import('./json/writeJson.js')).writeJsonLines,
  },
};

export function formatOfName(fileName: string): Format | undefined {
  return FORMAT_NAMES.find((format) => FORMATS[format].extensions.includes(extname(fileName).toLowerCase()));
}
