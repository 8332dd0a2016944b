import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { changesOf } from '#audit/changes';
import { type Actor, audit } from '#audit/record';
import { Database } from '#platform/database/database';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { notFound, Refusal } from '#platform/errors';
import { newId } from '#platform/ids';
import { Outbox } from '#platform/outbox/outbox';
import { newestFirst, type Page, pageOf, type PageQuery } from '#platform/paging';
import { addressSchema } from './addresses.js';
import { awaySchema, setAway } from './away.js';
import { actorOf, type Caller, forbidden, isAdmin, type UserCaller } from './caller.js';
import { Companies } from './companies.js';
import { endCredentials } from './deactivation.js';
import { activeUsers } from './directory.js';
import { Notifications } from './notifications.js';
import { audiencesLeft, RIGHTS_NARROWED } from './rights-narrowed.js';
import { accessSchema, type User, USER_COLUMNS } from './user.js';

const nameSchema = z.string().trim().min(1).max(200);
const rolesSchema = z.array(z.string().trim().min(1).max(100)).max(100);

export const newUserSchema = z.strictObject({
  email: addressSchema,
  name: nameSchema.optional(),
  access: accessSchema.default('member'),
  roles: rolesSchema.default([]),
});
export type NewUser = z.infer<typeof newUserSchema>;

export const userChangeSchema = z.strictObject({
  name: nameSchema.optional(),
  access: accessSchema.optional(),
  roles: rolesSchema.optional(),
  active: z.boolean().optional(),
  away: awaySchema.nullable().optional(),
});
export type UserChange = z.infer<typeof userChangeSchema>;

/** Keeps the people of a company. */
@Injectable()
export class Users {
  constructor(
    private readonly database: Database,
    private readonly companies: Companies,
    private readonly notifications: Notifications,
    private readonly outbox: Outbox,
  ) {}

  async create(caller: Caller, companyId: string, user: NewUser): Promise<User> {
    await this.companies.get(caller, companyId);
    return this.database.asCompany(companyId, (tx) => this.insert(tx, actorOf(caller), user));
  }

  async insert(tx: Tx, actor: Actor, { email, name, access, roles }: NewUser): Promise<User> {
    const user = await tx.first<User>(sql`
      INSERT INTO users (id, company_id, email, name, access, roles)
      VALUES (${newId()}, ${tx.companyId}, ${email}, ${name ?? email}, ${access}, ${roles})
      ON CONFLICT (company_id, email) DO NOTHING RETURNING ${USER_COLUMNS}`);
    if (!user) {
      throw new Refusal(409, `The company already has a user with the address ${email}.`);
    }
    const data = { email, name: user.name, access, roles };
    audit(tx, { type: 'user.created', actor, subject: user.id, data });
    return user;
  }

  async list(caller: Caller, companyId: string, query: PageQuery): Promise<Page<User>> {
    await this.companies.get(caller, companyId);
    const rows = await this.database.asCompany(companyId, (tx) =>
      tx.rows<User>(sql`
        SELECT ${USER_COLUMNS} FROM users WHERE company_id = ${companyId} ${newestFirst(query)}`),
    );
    return pageOf(rows, query.limit);
  }

  /** For choosing a delegate, or to whom to reassign. */
  async colleagues(caller: UserCaller): Promise<Page<Pick<User, 'id' | 'name' | 'email'>>> {
    const users = await this.database.asCompany(caller.companyId, (tx) =>
      activeUsers(tx, sql`true`),
    );
    return { items: users.map(({ id, name, email }) => ({ id, name, email })), next_cursor: null };
  }

  /** Any user for the operator; for a user, only those of their company. */
  async get(caller: Caller, id: string): Promise<User> {
    const statement = sql`SELECT ${USER_COLUMNS} FROM users WHERE id = ${id}`;
    const user = await (caller.kind === 'operator'
      ? this.database.system.first<User>(statement)
      : this.database.asCompany(caller.companyId, (tx) => tx.first<User>(statement)));
    if (!user) {
      throw notFound('user');
    }
    return user;
  }

  async change(caller: Caller, id: string, change: UserChange): Promise<User> {
    const { company_id: companyId } = await this.get(caller, id);
    requireRightToChange(caller, id, change);
    return this.database.asCompany(companyId, async (tx) => {
      if (caller.kind === 'user' && (change.access === 'member' || change.active === false)) {
        await requireAnotherAdmin(tx, id);
      }
      const before = await tx.one<User>(
        sql`SELECT ${USER_COLUMNS} FROM users WHERE id = ${id} FOR NO KEY UPDATE`,
      );
      if (change.away !== undefined) {
        await setAway(tx, caller, before, change.away, this.notifications);
      }
      const user = await tx.one<User>(sql`
        UPDATE users SET
          name = coalesce(${change.name}, name),
          access = coalesce(${change.access}, access),
          roles = coalesce(${change.roles}, roles),
          active = coalesce(${change.active}, active)
        WHERE id = ${id} RETURNING ${USER_COLUMNS}`);
      const actor = actorOf(caller);
      const changes = changesOf(before, user);
      if (changes) {
        const data = { email: user.email, ...changes };
        audit(tx, { type: 'user.changed', actor, subject: id, data });
      }
      if (!user.active) {
        await endCredentials(tx, actor, user);
      }
      const audiences = audiencesLeft(before, user);
      if (audiences.length > 0) {
        this.outbox.add(tx, RIGHTS_NARROWED, {
          companyId,
          payload: { email: user.email, audiences },
        });
      }
      return user;
    });
  }
}

/** Being away is the one thing that a member sets for themselves. */
function requireRightToChange(caller: Caller, id: string, change: UserChange): void {
  if (caller.kind === 'operator' || (isAdmin(caller) && caller.scopes.includes('manage'))) {
    return;
  }
  if (caller.user.id !== id || Object.keys(change).some((key) => key !== 'away')) {
    throw forbidden('This needs an admin, and a key with the scope "manage".');
  }
}

/** The lock keeps two admins from each demoting the other at the same moment. */
async function requireAnotherAdmin(tx: Tx, id: string): Promise<void> {
  const others = await tx.rows<{ other: boolean }>(sql`
    SELECT id <> ${id} AS other FROM users
    WHERE company_id = ${tx.companyId} AND access = 'admin' AND active
    ORDER BY id FOR NO KEY UPDATE`);
  if (!others.some(({ other }) => other)) {
    throw new Refusal(409, 'This is the only admin. Make someone else an admin first.');
  }
}
