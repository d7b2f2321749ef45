import { randomUUID } from 'node:crypto';
import { BreadManager, type CustomAction, type Filters, type OrderBy, type Properties } from 'bread-admin/model';
import { Licence } from '../models/Licence.js';

function hasExpired({ expiresOn }: Licence): boolean {
  return expiresOn !== null && new Date(expiresOn) < new Date();
}

export class LicenceManager extends BreadManager<Licence> {
  fetchClass = Licence;
  tableName = 'licences';
  override defaultOrderBy: OrderBy<Licence> = { expiresOn: 'asc' };

  properties: Properties<Licence> = {
    id: { type: 'int', primary: true },
    movieId: {
      type: 'int',
      insert: true,
      update: true,
      required: true,
      foreignKey: { class: 'Movie', fields: { title: 'movieTitle', studioName: 'studioName' } },
    },
    movieTitle: { type: 'text', label: 'Movie', foreign: { class: 'Movie', field: 'title' } },
    studioName: { type: 'text', label: 'Studio', foreign: { class: 'Movie', field: 'studioName' } },
    reference: { type: 'uuid', insert: true, update: true, secondary: true, help: 'Leave it empty to get a new one.' },
    fee: { type: 'money', insert: true, update: true },
    revenueShare: { type: 'percent', insert: true, update: true },
    aspectRatio: { type: 'decimal', insert: true, update: true, secondary: true },
    expiresOn: { type: 'date', insert: true, update: true },
    terms: { type: 'json', insert: true, update: true, secondary: true },
  };

  override availableFilters: Filters<Licence> = { fee: { source: 'range' }, expiresOn: { source: 'range' } };

  override beforeInsert(licence: Licence): void {
    licence.reference ??= randomUUID();
  }

  override getForegroundColor(licence: Licence): string | null {
    return hasExpired(licence) ? 'light-dark(#b42318, #fda29b)' : null;
  }

  override getCustomActions(): CustomAction<Licence>[] {
    return [
      {
        name: 'renew',
        label: 'Renew for a year',
        scope: 'record',
        when: hasExpired,
        run: async (licence) => {
          const end = new Date();
          end.setUTCFullYear(end.getUTCFullYear() + 1);
          licence.expiresOn = end.toISOString().slice(0, 10);
          await this.update(licence);
          return `Renewed until ${licence.expiresOn}.`;
        },
      },
    ];
  }
}
