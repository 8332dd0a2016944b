// A company with a run in every kind of wait. Each release stores it with `record.js`.
import { signed } from '../support/api.js';
import { signedIn } from '../support/browser.js';
import {
  askFinance,
  askVendor,
  bundleOf,
  BY_MAIL,
  extract,
  signalBundle,
  triggeredBy,
} from '../support/bundles.js';
import { Company } from '../support/company.js';
import { replyTo, sendMail } from '../support/mail.js';
import { eventually } from '../support/waiting.js';

export const HOOK_SECRET = 'a-secret-of-this-fixture';
export const AWKWARD_TEXT = 'Tab\t, line\r\n, \\N, \\., "Müller & Söhne" 株式会社 🧾';
export const FILE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

const TELL = { type: 'notify', channel: 'email', to_role: 'finance', title: 'Done {{run.id}}' };
const NOTE = { type: 'artifact', name: 'Note', artifact_type: 'report', content: '# Looks right' };

function thenTell(action, { when = 'automatic', ...rest } = {}) {
  return bundleOf({
    states: { act: action, told: TELL },
    transitions: [['act', 'told', when]],
    ...rest,
  });
}

/** Leaves one run in a model call. Gives, as JSON, all that is needed to finish the runs. */
export async function buildWorld({ server, model, relay }) {
  const company = await Company.create(server);
  const second = await company.addUser('fay', { roles: ['finance'] });
  await signedIn({ server, relay }, second);
  const runs = {};

  const reviewed = await company.install(
    thenTell(
      { type: 'composite', actions: [extract(), NOTE, askFinance()] },
      { automation: { trigger_config: { webhook_secret: '{{secrets.hook}}' } } },
    ),
    { secrets: { hook: HOOK_SECRET } },
  );
  const body = JSON.stringify({ vendor: AWKWARD_TEXT });
  const send = (key) =>
    company.trigger(reviewed, body, {
      ...signed(body, HOOK_SECRET),
      'content-type': 'application/json',
      'idempotency-key': key,
    });
  model.answer = () => '{"total": 120}';
  runs.finished = await send('first');
  const decided = await company.decide(runs.finished, 'approve');
  await relay.received(second.email, `Done ${runs.finished}`);
  runs.undecided = await send('second');
  await company.pendingDecision(runs.undecided);

  const mailbox = await company.install(
    thenTell(askFinance({ quorum: 2 }), { automation: BY_MAIL }),
  );
  const attachments = [{ filename: 'scan.bin', content: FILE }];
  await sendMail(server, { to: mailbox.inbound_email, text: 'Please pay', attachments });
  runs.halfVoted = (await company.mail(mailbox))[0].run_id;
  await company.decide(runs.halfVoted, 'approve');

  const vendor = 'ilse@larkfield.example';
  const question = thenTell(askVendor(), { when: 'reply_received' });
  runs.asking = await company.start(question, { to: vendor });
  const reply = replyTo(await relay.received(vendor, runs.asking));

  const signalled = await company.install(signalBundle());
  runs.signalled = await company.trigger(signalled, { order: 7 });
  runs.sleeping = await company.start(thenTell({ type: 'wait', until: '2099-01-01T00:00:00Z' }));
  const connection = await company.admin.ok('PUT', '/connectors/generic', { token: HOOK_SECRET });
  await company.admin.ok('POST', '/connectors/generic/events', { event_type: 'noted' });
  const yearly = triggeredBy(['schedule', { cron: '0 0 1 1 *' }]);
  await company.install(
    bundleOf({ states: { a: null, b: null }, transitions: [['a', 'b']], automation: yearly }),
  );
  const { draft, chat } = await leaveDraftAndChat(company, model);
  await eventually('every run to rest', async () => {
    return (await company.admin.all('/runs?status=running')).length === 0;
  });

  const calls = model.requests.length;
  model.answer = () => new Promise(() => undefined);
  runs.reading = await send('third');
  await eventually('the model call', () => model.requests.length > calls);

  const person = ({ id, email, key }) => ({ id, email, key });
  return {
    company: { id: company.id, domain: company.domain },
    people: {
      admin: person(company.admin),
      finance: person(company.finance),
      second: person(second),
    },
    runs,
    webhook: { token: reviewed.webhook_token, body },
    signalledInstallation: signalled.installation.id,
    eventsPath: new URL(connection.events_url).pathname,
    reply,
    draft,
    chat,
    receipt: await company.admin.ok('GET', `/decisions/${decided.id}/receipt`),
    publicKey: await company.admin.ok('GET', '/public-key'),
  };
}

async function leaveDraftAndChat(company, model) {
  const { admin } = company;
  const skill = { 'skills/helper.json': { name: 'Helper', system_prompt: 'Help.' } };
  const { installation, plugin } = await company.install(thenTell(null, { files: skill }));
  model.answer = () => 'It is paid.';
  const path = `/installations/${installation.id}/skills/helper/chats`;
  const chat = await admin.ok('POST', path, { message: AWKWARD_TEXT });
  const files = { 'docs/unfinished.md': 'Not published' };
  return {
    draft: await admin.ok('POST', '/drafts', { plugin_id: plugin.id, files }),
    chat: await admin.ok('GET', `/chats/${chat.id}`),
  };
}

export function companyOf(server, world) {
  const people = Object.entries(world.people).map(([name, person]) => [
    name,
    Object.assign(server.as(person.key), person),
  ]);
  const { id, domain } = world.company;
  return Object.assign(new Company(server, id, domain), Object.fromEntries(people));
}
