import { activeUsers, usersAt } from '#companies/directory';
import { CAN_DECIDE_NOW, decisionsFor } from '#decisions/eligibility';
import { asText, isBlank, type JsonObject } from '#machine/json';
import type { Database } from '#platform/database/database';
import { andEquals, sql } from '#platform/database/sql';
import { LastingFault } from '#platform/errors';
import { requireReadScope } from '../rights.js';
import { callable, type CallableTool, textParameter, type ToolUse } from '../tool.js';

export function lookupEmployees(database: Database, use: ToolUse): CallableTool {
  const { plugin } = use;
  const tool = {
    slug: 'lookup-employees',
    description: "Finds the company's people, with their addresses and roles. Gives at most 200.",
    parameters: [
      textParameter('name', 'A part of a name or an address'),
      textParameter('role', 'A role that they hold'),
    ],
  };
  return callable(tool, async (args) => {
    requireReadScope(use);
    if (Object.values(args).some(isBlank)) {
      return [];
    }
    const [name, role] = [args.name, args.role].map((value) => asText(value).trim().toLowerCase());
    const users = await database.asCompany(plugin.companyId, (tx) => activeUsers(tx, sql`true`));
    return users
      .filter((user) => `${user.name} ${user.email}`.toLowerCase().includes(name ?? ''))
      .filter(({ roles }) => !role || roles.some((one) => one.toLowerCase() === role))
      .slice(0, 200)
      .map((user) => ({ name: user.name, email: user.email, roles: user.roles }));
  });
}

export function fetchBriefing(database: Database, use: ToolUse): CallableTool {
  const { plugin, person } = use;
  const tool = {
    slug: 'fetch-briefing',
    description:
      'The open decisions of the person who asks, most urgent first, and their recent runs.',
    parameters: [],
  };
  return callable(tool, () =>
    database.asCompany(plugin.companyId, async (tx) => {
      requireReadScope(use);
      const [user] = await usersAt(tx, person === null ? [] : [person]);
      if (!user) {
        throw new LastingFault('no person started this run, so there is nobody to brief');
      }
      const decisions = await tx.rows<JsonObject>(sql`
        SELECT decisions.id, run_reference, title, expires_at FROM ${decisionsFor(user.id)}
        WHERE decisions.company_id = ${tx.companyId} AND decisions.status = 'pending'
          AND ${CAN_DECIDE_NOW}
        ORDER BY urgency, expires_at, decisions.id LIMIT 20`);
      const runs = await tx.rows<JsonObject>(sql`
        SELECT id, reference, status, state, created_at FROM runs WHERE company_id = ${tx.companyId}
          ${andEquals(sql`started_by`, user.access === 'admin' ? undefined : user.email)}
        ORDER BY id DESC LIMIT 20`);
      return { open_decisions: decisions, recent_runs: runs };
    }),
  );
}
