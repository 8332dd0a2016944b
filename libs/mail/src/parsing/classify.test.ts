import { parseMail } from './parse.js';
import { bytes, mail, multipart, part } from './testing/raw-mail.js';

const text = (body) => part('text/plain', body);
const report = (type, fields) =>
  multipart(`report; report-type=${type}`, [text('A notice.'), part(`message/${type}`, fields)]);
const failure = report('delivery-status', 'Action: failed');
const returned = multipart('mixed', [text('See.'), part('message/rfc822', mail({}, failure))]);
const daemon = { From: 'MAILER-DAEMON@relay.example' };
const answer = { Subject: 'Re: Invoice 7', 'In-Reply-To': '<1@mill>' };
const machine = { From: 'noreply@mill.example', 'Auto-Submitted': 'auto-generated' };

const cases = {
  bounce: [
    ['a delivery report', {}, failure],
    ['a delay warning', daemon, report('delivery-status', 'Action: delayed')],
    ['a failed recipient', { 'X-Failed-Recipients': 'a@b.example' }],
    ["a daemon's subject", { ...daemon, Subject: 'failure notice' }],
    ["a daemon's text", { ...daemon, ...answer }, text('It could not be delivered.')],
    [
      "a filter's refusal",
      daemon,
      multipart('report; report-type=disposition-notification', [
        text('It was automatically rejected.'),
      ]),
    ],
    ['a daemon in any language', { ...daemon, Subject: 'Virhe' }],
    [
      "a notice's opening",
      { Subject: 'Mail delivery failed' },
      text('This message was created automatically by mail delivery software.'),
    ],
    ['an SMTP reply with no sender', { 'Return-Path': '<>' }, text('550 5.1.1 user unknown')],
  ],
  complaint: [
    [
      'a feedback report',
      { Subject: 'FW: Offer' },
      report('feedback-report', 'Feedback-Type: abuse'),
    ],
    ['a returned message', { Subject: 'complaint about message from 192.0.2.1' }, returned],
  ],
  auto_reply: [
    ['the standard label', { 'Auto-Submitted': 'Auto-Replied (away); a=b' }],
    ["a daemon's absence notice", { ...daemon, 'Auto-Submitted': 'auto-replied' }],
    ['another label', { 'X-Autoreply': 'yes' }],
    ["one behind a gateway's tag", { Subject: '[EXTERNAL] Automatic reply: Invoice 7' }],
    ["a responder's prefix", { Subject: 'Automatische Antwort: Invoice 7' }],
    ['an absence in answer', { ...answer, Subject: 'Out of Office: Invoice 7' }],
    ["a machine's absence", { ...answer, ...machine }, text('I am out of the office.')],
    ['a read receipt', {}, report('disposition-notification', 'Disposition: displayed')],
    ['a delivery receipt', daemon, report('delivery-status', 'Action: delivered')],
  ],
  message: [
    ["a machine's invoice", { ...machine, Precedence: 'bulk', 'X-Auto-Response-Suppress': 'All' }],
    ['labels that say no', { 'Auto-Submitted': 'no', 'X-Autoreply': 'no' }],
    [
      'a lost parcel',
      { ...machine, Subject: 'Delivery failed' },
      text('It could not be delivered.'),
    ],
    [
      'a pasted notice',
      { Subject: 'Re: Undeliverable' },
      text('This is the mail system at host a. Why?'),
    ],
    ['a request for leave', { Subject: 'Out of office: 3 to 5 May' }],
    ['an answer from afar', answer, text('I am out of the office, but go ahead.')],
    ['a scan from the postmaster', { From: 'postmaster@mill.example', 'Return-Path': '<>' }],
    ['a forwarded bounce', { Subject: 'Fwd: Undeliverable: Invoice 7' }, returned],
    ['an answer to a responder', { ...answer, Subject: 'Re: Automatic reply: Invoice 7' }],
    ["a customer's complaint", { Subject: 'Complaint about message from your driver' }, returned],
  ],
};

describe.each(Object.entries(cases))('the kind is %s', (kind, examples) => {
  it.each(examples.map(([name, headers, content]) => ({ name, headers, content })))(
    'for $name',
    async ({ headers, content }) => {
      expect((await parseMail(bytes(mail(headers, content)))).kind).toBe(kind);
    },
  );
});
