import { callingTools } from '../support/outside.js';
import { useStage } from '../support/stage.js';
import { ask, installChat, openStream, sentTo } from './support.js';

const stage = useStage();

const SIGNED = { google: { thought_signature: 'signed' } };
const refusal = (message) => ({ status: 400, body: { error: { message } } });
const callers = ({ messages }) => messages.filter(({ tool_calls }) => tool_calls);

/** Looks a vendor up with `thought` beside the call, and then answers, unless `objection` has one. */
function think({ inMessage, inCall }, objection) {
  stage.model.answer = (_prompt, { json }) => {
    const objected = objection(json);
    if (objected || json.messages.at(-1).role === 'tool') {
      return objected ? refusal(objected) : 'You owe 1,200.';
    }
    const reply = callingTools(['vendors', { id: 'V1' }]);
    const { message } = reply.body.choices[0];
    const call = { ...message.tool_calls[0], id: `call_${json.messages.length}`, ...inCall };
    Object.assign(message, inMessage, { tool_calls: [call] });
    const chunk = {
      choices: [
        { delta: { ...message, tool_calls: [{ index: 0, ...call }] }, finish_reason: 'tool_calls' },
      ],
    };
    return json.stream ? { body: `data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n` } : reply;
  };
}

/** Asks plainly and then for a stream, in one chat. */
async function askTwice() {
  const { finance } = stage.company;
  const { path } = await installChat(stage.company);
  const first = await ask(finance, path);
  const stream = await openStream(finance, `/chats/${first.id}/messages`, { message: 'And now?' });
  const { turn } = await stream.next('done');
  expect([first.reply, turn.reply]).toEqual(['You owe 1,200.', 'You owe 1,200.']);
  expect(JSON.stringify([first, stream.events])).not.toMatch(/Look it up|signed/);
}

test('a model that wants its reasoning back with its tool calls gets it', async () => {
  think(
    { inMessage: { reasoning_content: 'Look it up.' } },
    (request) =>
      callers(request).some(({ reasoning_content }) => !reasoning_content) &&
      'The `reasoning_content` in the thinking mode must be passed back to the API.',
  );
  await askTwice();
  expect(callers(sentTo(stage.model)).at(-1).reasoning_content).toBe('Look it up.');
});

test('a model that refuses reasoning in a request is sent none', async () => {
  think(
    { inMessage: { reasoning: 'Look it up.' } },
    (request) =>
      JSON.stringify(request).includes('Look it up') && 'reasoning_content is unsupported',
  );
  await askTwice();
  expect(stage.model.requests).toHaveLength(4);
});

test('a model that signs its tool calls gets the signatures back', async () => {
  think(
    { inCall: { extra_content: SIGNED } },
    (request) =>
      callers(request).some(({ tool_calls }) => !tool_calls[0].extra_content) &&
      'Function call is missing a thought_signature in functionCall parts.',
  );
  await askTwice();
  expect(callers(sentTo(stage.model)).map(({ tool_calls }) => tool_calls[0].extra_content)).toEqual(
    [{ google: { thought_signature: 'skip_thought_signature_validator' } }, SIGNED],
  );
});

test('a server that is never content is asked twice, and its words are shown', async () => {
  think({}, () => 'reasoning_content is wrong');
  const { path } = await installChat(stage.company);
  expect((await ask(stage.company.finance, path)).error).toMatch(/reasoning_content is wrong/);
  expect(stage.model.requests).toHaveLength(2);
});
