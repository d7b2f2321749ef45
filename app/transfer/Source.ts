import type { Message } from '../messages/Message.js';
import type { Batches, FileRow } from './Cell.js';
import type { Format } from './formats.js';
import type { Answers } from './Question.js';

/** A file whose layout is known. Its rows can be read any number of times. */
export interface Source {
  format: Format;
  encoding?: string;
  delimiter?: string;
  sheet?: string;
  /** Every sheet that could have been chosen. */
  sheets?: string[];
  /** Absent for JSON, where each row names its own columns. */
  headerLine?: number;
  headings: string[];
  notes: Message[];
  /** The rows below the headings, without the blank ones. `onRead` is told what share of the file has been read. */
  rows(onRead?: (share: number) => void): Batches<FileRow>;
}

export interface SourceOptions {
  /** The name that the user knows the file by, where that is not its path. */
  name?: string | undefined;
  format?: Format | undefined;
  delimiter?: string | undefined;
  headerLine?: number | undefined;
  maxBytes?: number | undefined;
  answers?: Answers | undefined;
  /** Whether a heading names a column of the table: that is how the headings are told from a title. */
  isKnown(heading: string): boolean;
}

export interface TextFile {
  path: string;
  size: number;
  encoding: string;
  /** The first lines, from which the layout is found. */
  head: string;
}
