import { startPostgres } from './postgresServer.js';

export default async function setup(project) {
  const server = await startPostgres({ wal_level: 'minimal', max_wal_senders: 0, max_wal_size: '128MB' });
  project.provide('postgresUrl', server.url);
  return () => server.stop();
}
