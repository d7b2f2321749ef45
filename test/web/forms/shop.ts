import { openSite } from '../../support/site.js';

const many = (count, row) => Array.from({ length: count }, (_, at) => row(at + 1)).join(', ');

export const SHOP = `
  create table makers (id SERIAL_KEY, name text not null);
  create table tags (id SERIAL_KEY, name text not null);
  create table products (
    id SERIAL_KEY, name varchar(40) not null, code text unique, note text, stock integer not null default 5 check (stock >= 0),
    price numeric(10, 2), on_sale boolean not null default false, added date, photo BYTES,
    maker_id integer references makers (id) on delete set null
  );
  create table product_tags (
    product_id integer not null references products (id) on delete cascade,
    tag_id integer not null references tags (id), primary key (product_id, tag_id)
  );
  create table sizes (
    id SERIAL_KEY, product_id integer not null references products (id) on delete cascade,
    label text not null, grams integer check (grams > 0)
  );
  insert into makers (name) values ${many(150, (n) => `('Maker ${n}')`)};
  insert into tags (name) values ('new'), ('heavy'), ('red');
  insert into products (name, code, price, maker_id) values ('Anvil', 'A', 12.5, 1), ('Bell', 'B', 3, 2), ('Cog', null, null, null);
  insert into product_tags values (1, 1), (1, 2);
  insert into sizes (product_id, label, grams) values (1, 'small', 100), (1, 'large', 900), ${many(30, (n) => `(2, 'size ${n}', ${n})`)};
`;

export async function openShop(engine, options = {}) {
  const site = await openSite(engine.create(SHOP), options);
  const rows = (sql) => site.db.connection.fetchArrays(sql);
  return { site, rows };
}
