import { describe, expect, it } from 'vitest';
import { previewDelete } from '../../app/model/write/previewDelete.js';
import { series } from '../db/connect.js';
import { engines } from '../support/engines.js';
import { declare, open, openLibrary, pluck } from './library.js';

async function preview(manager, key: number) {
  const consequences = await previewDelete(manager.mapping, [await manager.get(key)]);
  return consequences.map(({ action, mapping, count, more }) => `${action} ${count}${more ? '+' : ''} ${mapping.name}`);
}

const key = (model: string, as?: string) => ({ type: 'int', foreignKey: { class: model, as } });

describe.each(engines)('deleting on $name', (engine) => {
  async function family(onDelete: string, constraint: string, hooks = {}) {
    const target =
      await engine.create(`create table p (id integer primary key); create table c (id integer primary key, p integer ${constraint});
      insert into p values (1), (2); insert into c values (1, 1), (2, 2)`);
    const opened = await open(target, {
      managers: [
        declare('P', 'p', { id: 'int' }, { relationships: { children: { kind: 'oneToMany', class: 'C', onDelete } } }),
        declare('C', 'c', { id: 'int', p: key('P') }, hooks),
      ],
    });
    const parents = opened.db.manager('P');
    const parent: any = await parents.get(1, { with: ['children'] });
    await opened.rows('insert into c values (3, 1)');
    return { ...opened, parents, parent, child: parent.children[0] };
  }

  const GONE = [[2, 2]];
  const RELEASED = [
    [1, null],
    [2, 2],
    [3, null],
  ];
  it.each([
    ['cascade', 'references p', 'cascade', GONE],
    ['setDelete', '', 'cascade', GONE],
    ['setNull', 'references p', 'setNull', RELEASED],
    ['setNull', 'references p on delete cascade', 'setNull', RELEASED],
    ['database', 'references p on delete cascade', 'cascade', GONE],
    ['database', 'references p on delete set null', 'setNull', RELEASED],
  ])('carries out %s over "%s" on loaded children and the others alike', async (onDelete, constraint, action, left) => {
    const { parents, parent, child, rows } = await family(onDelete, constraint);
    expect(await preview(parents, 1)).toEqual([`${action} 2 C`]);
    await parents.delete(parent);
    expect(await rows('select * from c order by id')).toEqual(left);
    expect([parent.getStatus(), child.getStatus(), child.p]).toEqual(
      action === 'cascade' ? ['deleted', 'deleted', 1] : ['deleted', 'stored', null],
    );
  });

  it.each([
    ['restrict', ''],
    ['restrict', 'references p on delete cascade'],
    ['database', 'references p'],
  ])('is blocked by %s over "%s", and names the cause', async (onDelete, constraint) => {
    const { parents, parent, rows } = await family(onDelete, constraint);
    expect(await preview(parents, 1)).toEqual(['restrict 2 C']);
    await expect(parents.delete(parent)).rejects.toThrow('while C refers to it: C 1, C 3');
    expect([parent.getStatus(), await rows('select count(*) from c')]).toEqual(['stored', [[3]]]);
  });

  it('runs the hooks of children in a declared cascade, and one that throws keeps everything', async () => {
    const seen: number[] = [];
    const afterDelete = ({ id }) => seen.push(id) < 2 || Promise.reject(new Error('Keep it'));
    const { parents, parent, child, rows } = await family('cascade', 'references p', { afterDelete });
    await expect(parents.delete(parent)).rejects.toThrow('Keep it');
    expect([seen.sort(), child.getStatus(), await rows('select count(*) from c')]).toEqual([[1, 3], 'stored', [[3]]]);
  });

  it('removes links, and only the children that meet the condition', async () => {
    const { books, tags, notes, rows } = await openLibrary(engine);
    await books.delete(1);
    expect([await rows('select * from book_tags'), await tags.count(), pluck(await notes.getList())]).toEqual([
      [[2, 2]],
      3,
      [2, 3],
    ]);
  });

  it('cascades to children that also refer to each other', async () => {
    const target = await engine.create(`create table post (id integer primary key);
      create table photo (id integer primary key, post integer references post);
      create table reply (id integer primary key, post integer references post, reply integer references reply, photo integer references photo);
      create table vote (post integer references post on delete cascade, reply integer references reply, primary key (post, reply));
      insert into post values (1); insert into photo values (1, 1);
      insert into reply values (1, 1, null, 1), (3, 1, 1, null), (2, 1, 3, null); insert into vote values (1, 2)`);
    const children = [
      { class: 'Reply', onDelete: 'cascade' },
      { class: 'Photo', onDelete: 'cascade' },
    ];
    const { db, rows } = await open(target, {
      managers: [
        declare('Post', 'post', { id: 'int' }, { children }),
        declare('Photo', 'photo', { id: 'int', post: key('Post') }),
        declare('Reply', 'reply', { id: 'int', post: key('Post') }),
      ],
    });
    await db.manager('Post').delete(1);
    expect(await rows('select id from reply union all select id from photo union all select post from vote')).toEqual(
      [],
    );
  });

  it('ends its preview in a cycle', async () => {
    const { db } = await open(
      await engine.create(`create table n (id integer primary key, up integer references n on delete cascade);
        insert into n values (1, 3), (2, 1), (3, 2), (4, null)`),
    );
    expect(await preview(db.manager('n'), 1)).toEqual(['cascade 2 n']);
    await db.manager('n').delete(1);
    expect(await db.manager('n').count()).toBe(1);
  });

  it('bounds its preview of a wide or a deep cascade', async () => {
    const { db, statements } = await open(
      await engine.create(`create table wide (id integer primary key, up integer references wide on delete cascade);
        create table deep (id integer primary key, up integer references deep on delete cascade);
        insert into wide select n, nullif(1, n) from (${series(3000)}) s; insert into deep select n, nullif(n - 1, 0) from (${series(900)}) s`),
    );
    expect(await preview(db.manager('wide'), 1)).toEqual(['cascade 1000+ wide']);
    const ran = await statements(async () =>
      expect(await preview(db.manager('deep'), 1)).toEqual(['cascade 201+ deep']),
    );
    expect(ran.length).toBeLessThan(210);
  });
});
