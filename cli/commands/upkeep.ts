import { backUp, restore as restoreDatabase } from '../../agent/store/backup.ts';
import { Access } from '../../api/server/access.ts';
import { printLines } from '../output.ts';

export async function backup(file: string, { data }: { data: string }): Promise<void> {
  console.error('Copying the database…');
  backUp(data, file);
  await printLines([`Wrote ${file}.`]);
}

export async function restore(file: string, { data }: { data: string }): Promise<void> {
  const aside = restoreDatabase(data, file);
  await printLines([`Restored ${file}.${aside ? ` The database that it replaces is kept as ${aside}.` : ''}`]);
}

export async function token({ data }: { data: string }): Promise<void> {
  await printLines([Access.renew(data)]);
  console.error('It replaces the earlier token from the next start, and is shown only now.');
}
