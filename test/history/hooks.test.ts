import { describe, expect, test } from 'vitest';
import { BreadManager } from '../../app/model/BreadManager.js';
import { BreadModel } from '../../app/model/BreadModel.js';
import { ValidationError } from '../../app/model/errors.js';
import { engines } from '../support/engines.js';
import { edit, openShop } from './shop.js';

const SQL = `
  create table lines (id SERIAL_KEY, price integer, amount integer, total integer);
  create table counts (id SERIAL_KEY, n integer);
  insert into counts (n) values (0), (0);`;

class Line extends BreadModel {}

class LineManager extends BreadManager<any> {
  tableName = 'lines';
  fetchClass = Line;
  properties = {
    id: { type: 'int', primary: true },
    price: { type: 'int', insert: true, update: true },
    amount: { type: 'int', insert: true, update: true },
    total: { type: 'int' },
  };
  closed = false;
  told: unknown[] = [];

  beforeUpdate(line) {
    if (this.closed) throw new ValidationError('The books are closed.');
    line.total = line.price * line.amount;
  }

  afterUpdate(line, changed) {
    this.told.push([line.price, changed]);
  }

  async afterInsert() {
    await this.#count(1);
  }

  async afterDelete(line) {
    await this.#count(-1);
    this.told.push(line.id);
  }

  async #count(step) {
    const { n } = (await this.db.manager('counts').get(1)) as any;
    await edit(this.db, 'counts', 1, { n: n + step });
  }
}

class PlainSqlManager extends LineManager {
  async afterInsert() {
    await this.db.connection.perform('update counts set n = n + 1 where id = 2');
  }

  async afterDelete() {
    await this.db.connection.perform('update counts set n = n - 1 where id = 2');
  }
}

describe.each(engines)('$name', (engine) => {
  test('a hook can refuse an undo, is told of it, and works out afresh what it has stamped since', async () => {
    const shop = await openShop(engine, SQL, [LineManager]);
    const manager = shop.db.manager(LineManager);
    await shop.add('Line', { price: 1, amount: 2 });
    const price = await shop.edit('Line', 1, { price: 5 });
    await shop.edit('Line', 1, { amount: 3 });
    manager.closed = true;
    await expect(shop.undo(price)).rejects.toThrow('The books are closed.');
    manager.closed = false;
    await shop.undo(price);
    expect(await shop.db.connection.fetchArrays('select price, amount, total from lines')).toEqual([[1, 3, 3]]);
    expect(manager.told.at(-1)).toEqual([1, ['price']]);
  });

  test.each([LineManager, PlainSqlManager])(
    'a count that the hooks of $name keep is corrected once',
    async (Manager) => {
      const shop = await openShop(engine, SQL, [Manager]);
      let change = await shop.add('Line', { price: 1, amount: 2 });
      for (const count of [0, 1, 0]) {
        change = await shop.undo(change);
        expect(Number(await shop.value('select sum(n) from counts'))).toBe(count);
      }
    },
  );
});
