import { BreadModel, type RecordList } from 'bread-admin/model';
import type { Character } from './Character.js';
import type { Genre } from './Genre.js';
import type { Licence } from './Licence.js';
import type { Note } from './Note.js';
import type { Person } from './Person.js';
import type { Review } from './Review.js';
import type { Screening } from './Screening.js';
import type { Studio } from './Studio.js';

export class Movie extends BreadModel {
  id: number | null = null;
  title = '';
  year: number | null = null;
  runtime: number | null = null;
  directorId: number | null = null;
  directorName: string | null = null;
  composerId: number | null = null;
  composerName: string | null = null;
  studioId: number | null = null;
  studioName: string | null = null;
  followsId: number | null = null;
  followsTitle: string | null = null;
  score: number | null = null;
  synopsis: string | null = null;
  poster: Uint8Array | null = null;

  director?: Person | null;
  composer?: Person | null;
  studio?: Studio | null;
  follows?: Movie | null;
  licence?: Licence | null;
  genres?: RecordList<Genre>;
  characters?: RecordList<Character>;
  screenings?: RecordList<Screening>;
  reviews?: RecordList<Review>;
  notes?: RecordList<Note>;

  override getTitle(): string {
    return this.title;
  }
}
