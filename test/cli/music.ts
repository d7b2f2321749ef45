export const MUSIC_SQL = `
  create table artists (id SERIAL_KEY, name text not null);
  create table albums (id SERIAL_KEY, title text not null, price numeric(6, 2), artist_id integer references artists);
  create table ledger (id SERIAL_KEY, entry text);
  insert into artists (name) values ('Miles Davis');
  insert into albums (title, price, artist_id) values ('Kind of Blue', 1234.5, 1);`;

/** A user's project: albums in TypeScript, with zod, and artists in JavaScript. */
export const MUSIC_PROJECT = {
  'models/Album.ts': `
    import { BreadModel } from 'bread-admin/model';
    export class Album extends BreadModel {
      id: number | null = null;
      title = '';
      price: string | null = null;
      artistId: number | null = null;
      artistName: string | null = null;
    }`,
  'managers/AlbumManager.ts': `
    import { BreadManager, type Properties } from 'bread-admin/model';
    import { z } from 'zod';
    import { Album } from '../models/Album.js';
    export class AlbumManager extends BreadManager<Album> {
      fetchClass = Album;
      tableName = 'albums';
      properties: Properties<Album> = {
        id: { type: 'int', primary: true },
        title: { type: 'text', insert: true, update: true, validate: z.string().min(2, 'That is too short.') },
        price: { type: 'money' },
        artistId: { type: 'int', column: 'artist_id', foreignKey: { class: 'Artist', fields: { name: 'artistName' } } },
        artistName: { type: 'text', foreign: { class: 'Artist', field: 'name' } },
      };
    }`,
  'managers/ArtistManager.js': `
    import { BreadManager, BreadModel } from 'bread-admin';
    class Artist extends BreadModel {
      id = null;
      name = '';
    }
    export default class ArtistManager extends BreadManager {
      fetchClass = Artist;
      tableName = 'artists';
      properties = { id: { type: 'int', primary: true }, name: { type: 'text' } };
    }`,
};
