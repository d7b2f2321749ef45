import {
  BreadManager,
  type Criteria,
  type Filters,
  type OrderBy,
  type Properties,
  type SummaryItem,
  ValidationError,
} from 'bread-admin/model';
import { Screening, SEATS } from '../models/Screening.js';

export class ScreeningManager extends BreadManager<Screening> {
  fetchClass = Screening;
  tableName = 'screenings';
  override tableAlias = 's';
  override defaultOrderBy: OrderBy<Screening> = { day: 'asc', startsAt: 'asc' };

  properties: Properties<Screening> = {
    id: { type: 'int', primary: true },
    movieId: {
      type: 'int',
      insert: true,
      update: true,
      required: true,
      foreignKey: { class: 'Movie', fields: { title: 'movieTitle' } },
    },
    movieTitle: { type: 'text', label: 'Movie', foreign: { class: 'Movie', field: 'title' } },
    day: { type: 'date', insert: true, update: true, required: true },
    startsAt: { type: 'time', insert: true, update: true, required: true },
    room: {
      type: 'list',
      insert: true,
      update: true,
      required: true,
      options: { main: 'Main hall', studio: 'Studio', terrace: 'Roof terrace' },
    },
    price: { type: 'moneyCents', insert: true, update: true, required: true },
    tickets: { type: 'int', insert: true, update: true, required: true, label: 'Tickets sold' },
    takings: { type: 'moneyCents', computed: 's.price * s.tickets' },
    subtitled: { type: 'bool', insert: true, update: true },
  };

  override availableFilters: Filters<Screening, 'soldOut'> = {
    movieId: { source: 'list' },
    day: { source: 'range' },
    room: { source: 'choice' },
    subtitled: { source: 'bool' },
    soldOut: { source: 'bool', condition: (yes) => ({ tickets: yes === 'true' ? { gte: SEATS } : { lt: SEATS } }) },
  };

  override beforeInsert(screening: Screening): void {
    if (screening.tickets > SEATS) throw new ValidationError({ tickets: `A room has only ${SEATS} seats.` });
  }

  override beforeUpdate(screening: Screening): void {
    this.beforeInsert(screening);
  }

  override async getSummary(criteria: Criteria<Screening>): Promise<SummaryItem[]> {
    const cents = Number(await this.aggregate('sum', 'takings', criteria));
    return [
      { label: 'Tickets sold', value: await this.aggregate('sum', 'tickets', criteria) },
      { label: 'Takings', value: this.db.locale.money.format(cents / 10 ** this.db.locale.currencyDigits) },
    ];
  }

  override getBackgroundColor(screening: Screening): string | null {
    return screening.tickets >= SEATS ? '#16a34a1f' : null;
  }
}
