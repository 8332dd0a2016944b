import { Controller, Res, type StreamableFile } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { downloadOf } from '#artifacts/download';
import { Answerer } from '#engine/chat/answer/answerer';
import type { NumberedEvent } from '#engine/chat/answer/feed';
import { Chats } from '#engine/chat/chats';
import { type Question, Questions } from '#engine/chat/questions';
import { Skills } from '#engine/chat/skills';
import {
  chatSchema,
  chatWithTurnsSchema,
  firstMessageSchema,
  newMessageSchema,
  replySchema,
  skillListSchema,
} from '#engine/chat/views';
import { pageQuerySchema, pageSchema } from '#platform/paging';
import { Authenticator } from '../http/authenticator.js';
import { download } from '../http/download.js';
import { type Answer, API, type Call, Checked, type Endpoint, Route } from '../http/endpoint.js';
import { streamEvents, wantsStream, whenGone } from '../http/streams.js';

const OR_STREAM = 'A live stream with Accept: text/event-stream';

const listSkills = {
  method: 'get',
  path: `${API}/skills`,
  summary: 'List the skills that can be chatted with',
  who: 'user',
  scopes: ['read', 'run'],
  gives: skillListSchema,
} satisfies Endpoint;

const startChat = {
  method: 'post',
  path: `${API}/installations/:id/skills/:slug/chats`,
  summary: `Start a chat with a skill. ${OR_STREAM}`,
  who: 'user',
  scopes: ['run'],
  body: firstMessageSchema,
  status: 201,
  gives: replySchema,
} satisfies Endpoint;

const sendChatMessage = {
  method: 'post',
  path: `${API}/chats/:id/messages`,
  summary: `Go on with a chat. ${OR_STREAM}`,
  who: 'user',
  scopes: ['run'],
  body: newMessageSchema,
  status: 201,
  gives: replySchema,
} satisfies Endpoint;

const retryChat = {
  method: 'post',
  path: `${API}/chats/:id/retry`,
  summary: `Answer the last message again, after a failure or a stop. ${OR_STREAM}`,
  who: 'user',
  scopes: ['run'],
  gives: replySchema,
} satisfies Endpoint;

const stopChat = {
  method: 'post',
  path: `${API}/chats/:id/stop`,
  summary: 'Stop the answer that is being written',
  who: 'user',
  scopes: ['run'],
  gives: chatSchema,
} satisfies Endpoint;

const listChats = {
  method: 'get',
  path: `${API}/chats`,
  summary: 'List your own chats, the latest message first',
  who: 'user',
  scopes: ['read'],
  query: pageQuerySchema,
  gives: pageSchema(chatSchema),
} satisfies Endpoint;

const getChat = {
  method: 'get',
  path: `${API}/chats/:id`,
  summary: 'Read a chat with its latest turns',
  who: 'user',
  scopes: ['read'],
  query: pageQuerySchema,
  gives: chatWithTurnsSchema,
} satisfies Endpoint;

const deleteChat = {
  method: 'delete',
  path: `${API}/chats/:id`,
  summary: 'Delete a chat',
  who: 'user',
  scopes: ['run'],
  gives: chatSchema,
} satisfies Endpoint;

const downloadChatArtifact = {
  method: 'get',
  path: `${API}/chats/:id/downloads/:artifact_id`,
  summary: 'Download an artifact of a chat',
  who: 'user',
  scopes: ['read'],
  query: z.object({ format: z.string().max(20).optional() }),
  gives: '*/*',
} satisfies Endpoint;

@Controller()
export class ChatsController {
  constructor(
    private readonly skills: Skills,
    private readonly chats: Chats,
    private readonly questions: Questions,
    private readonly answerer: Answerer,
    private readonly authenticator: Authenticator,
  ) {}

  @Route(listSkills)
  listSkills(@Checked() { caller }: Call<typeof listSkills>): Answer<typeof listSkills> {
    return this.skills.list(caller);
  }

  @Route(startChat)
  startChat(@Checked() call: Call<typeof startChat>, @Res() response: Response): Promise<void> {
    const { caller, id, body, request } = call;
    const place = { installationId: id, slug: String(request.params.slug) };
    return this.answer(startChat, call, response, () =>
      body.chat_id
        ? this.questions.inChat(caller, body.chat_id, body.message, place)
        : this.questions.inNewChat(caller, place, body.message),
    );
  }

  @Route(sendChatMessage)
  sendChatMessage(
    @Checked() call: Call<typeof sendChatMessage>,
    @Res() response: Response,
  ): Promise<void> {
    return this.answer(sendChatMessage, call, response, () =>
      this.questions.inChat(call.caller, call.id, call.body.message),
    );
  }

  @Route(retryChat)
  retryChat(@Checked() call: Call<typeof retryChat>, @Res() response: Response): Promise<void> {
    return this.answer(retryChat, call, response, () => this.questions.again(call.caller, call.id));
  }

  @Route(stopChat)
  stopChat(@Checked() { caller, id }: Call<typeof stopChat>): Answer<typeof stopChat> {
    return this.chats.stop(caller, id);
  }

  @Route(listChats)
  listChats(@Checked() { caller, query }: Call<typeof listChats>): Answer<typeof listChats> {
    return this.chats.list(caller, query);
  }

  @Route(getChat)
  getChat(@Checked() { caller, id, query }: Call<typeof getChat>): Answer<typeof getChat> {
    return this.chats.get(caller, id, query);
  }

  @Route(deleteChat)
  deleteChat(@Checked() { caller, id }: Call<typeof deleteChat>): Answer<typeof deleteChat> {
    return this.chats.delete(caller, id);
  }

  @Route(downloadChatArtifact)
  async downloadChatArtifact(
    @Checked() { caller, id, query, request, response }: Call<typeof downloadChatArtifact>,
  ): Promise<StreamableFile> {
    const artifact = await this.chats.artifact(caller, id, String(request.params.artifact_id));
    const file = await downloadOf(artifact, query.format);
    return download(response, file.content, file.filename, file.contentType);
  }

  /** A refusal comes before the first event, so it is an ordinary problem for a stream too. */
  private async answer(
    endpoint: Endpoint,
    { caller, request }: Pick<Call<typeof retryChat>, 'caller' | 'request'>,
    response: Response,
    ask: () => Promise<Question>,
  ): Promise<void> {
    const { answerer } = this;
    if (!wantsStream(request)) {
      response.json(await answerer.reply(await ask()));
      return;
    }
    // Not ended by a server that is stopping, which ends the answer itself and says so.
    const gone = whenGone(response);
    async function* follow(): AsyncIterable<NumberedEvent[]> {
      yield* answerer.stream(await ask(), gone);
    }
    await streamEvents(response, caller.user.id, follow, () =>
      this.authenticator.admit(request, endpoint),
    );
  }
}
