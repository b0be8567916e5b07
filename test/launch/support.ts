import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/run.ts';

const lines = (count, lineOf) => Array.from({ length: count }, (_, i) => `${lineOf(i)}\n`).join('');

export const ORDERS = `user,item,paid\n${lines(3000, (i) => `${i % 9},item${i % 4},${i === 70 ? 'much' : i}`)}`;
export const USERS = `user,country\n${lines(9000, (i) => `${i},${['Peru', 'Ghana', 'Laos'][i >> 1] ?? 'nowhere'}`)}`;
export const PAID = 'Ghana\t999668\nLaos\t998001\nPeru\t1001332\n';

/** The words after `mrpipe run`. Neither input is small enough to be held, until the users have been filtered. */
export const ORDERS_RUN = './job.ts orders.csv users=users.csv --max-rejects 1 --join-memory 16k --reducers 2'.split(
  ' ',
);

export const ordersFolder = (files = {}) =>
  folderWith({
    'job.ts': readFileSync(join(import.meta.dirname, 'orders/job.ts')),
    'orders.csv': ORDERS,
    'users.csv': USERS,
    'desk/log': '',
    ...files,
  });

/** Each file of a result, by its name. */
export const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
