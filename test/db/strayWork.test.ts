import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Connection } from '../../app/db/Connection.js';
import { engines } from '../support/engines.js';

describe.each(engines)('the edges of a transaction on $name', (engine) => {
  async function open() {
    const connection = new Connection(await engine.create('create table t (n integer)'));
    onTestFinished(() => connection.close());
    return {
      connection,
      insert: (n: number) => connection.transaction(() => connection.perform('insert into t values (?)', [n])),
      stored: () => connection.fetchColumn('select n from t order by n'),
    };
  }

  it('commits nothing of a branch that is still running when another branch fails', async () => {
    const { connection, insert, stored } = await open();
    let branches: Promise<unknown>[] = [];
    const failing = connection.transaction(() => {
      branches = [
        insert(1).then(() => insert(2)),
        sleep(30).then(() => insert(3)),
        sleep(30).then(() => connection.perform('insert into t values (4)')),
        sleep(30).then(() => connection.performScript('insert into t values (5)')),
      ];
      return Promise.all([...branches, Promise.reject(new Error('No'))]);
    });
    const bystander = insert(9);
    await expect(failing).rejects.toThrow('No');
    for (const branch of branches) await expect(branch).rejects.toThrow('rolled back');
    await bystander;
    expect(await stored()).toEqual([9]);
  });

  it('writes inside a stream after a second stream has ended', async () => {
    const { connection, insert, stored } = await open();
    await connection.perform(`insert into t values ${Array(600).fill('(1)')}`);
    await connection.transaction(async () => {
      for await (const _ of connection.yieldColumn('select n from t')) {
        for await (const n of connection.yieldColumn('select 1')) expect(n).toBe(1);
        await insert(2);
        break;
      }
    });
    expect(await stored()).toHaveLength(601);
  });

  it('refuses a BEGIN of its own, under which later writes would never be committed', async () => {
    const { connection, insert, stored } = await open();
    await expect(connection.perform('begin')).rejects.toThrow('transaction(callback)');
    await expect(connection.performScript('begin; insert into t values (1)')).rejects.toThrow('transaction(callback)');
    await connection.performScript('begin; insert into t values (2); commit');
    await insert(3);
    expect(await stored()).toEqual([2, 3]);
  });
});
