import { Controller } from '@nestjs/common';
import { AssistantRequests } from '#engine/assistant/requests';
import {
  assistantRequestSchema,
  newRequestSchema,
  requestInFullSchema,
} from '#engine/assistant/views';
import { pageQuerySchema, pageSchema } from '#platform/paging';
import { type Answer, API, type Call, Checked, type Endpoint, Route } from '../http/endpoint.js';

const askAssistant = {
  method: 'post',
  path: `${API}/drafts/:id/assistant-requests`,
  summary: 'Have the assistant change a draft. It publishes nothing.',
  who: 'admin',
  scopes: ['manage'],
  body: newRequestSchema,
  status: 201,
  gives: assistantRequestSchema,
} satisfies Endpoint;

const listAssistantRequests = {
  method: 'get',
  path: `${API}/drafts/:id/assistant-requests`,
  summary: 'List what the assistant was asked about a draft',
  who: 'admin',
  scopes: ['read'],
  query: pageQuerySchema,
  gives: pageSchema(assistantRequestSchema),
} satisfies Endpoint;

const getAssistantRequest = {
  method: 'get',
  path: `${API}/assistant-requests/:id`,
  summary: 'Read how far the assistant has got',
  who: 'admin',
  scopes: ['read'],
  gives: requestInFullSchema,
} satisfies Endpoint;

const cancelAssistantRequest = {
  method: 'post',
  path: `${API}/assistant-requests/:id/cancel`,
  summary: 'Stop the assistant, and leave the draft as it is',
  who: 'admin',
  scopes: ['manage'],
  gives: assistantRequestSchema,
} satisfies Endpoint;

@Controller()
export class AssistantController {
  constructor(private readonly requests: AssistantRequests) {}

  @Route(askAssistant)
  askAssistant(
    @Checked() { caller, id, body }: Call<typeof askAssistant>,
  ): Answer<typeof askAssistant> {
    return this.requests.create(caller, id, body);
  }

  @Route(listAssistantRequests)
  listAssistantRequests(
    @Checked() { caller, id, query }: Call<typeof listAssistantRequests>,
  ): Answer<typeof listAssistantRequests> {
    return this.requests.list(caller, id, query);
  }

  @Route(getAssistantRequest)
  getAssistantRequest(
    @Checked() { caller, id }: Call<typeof getAssistantRequest>,
  ): Answer<typeof getAssistantRequest> {
    return this.requests.get(caller.companyId, id);
  }

  @Route(cancelAssistantRequest)
  cancelAssistantRequest(
    @Checked() { caller, id }: Call<typeof cancelAssistantRequest>,
  ): Answer<typeof cancelAssistantRequest> {
    return this.requests.cancel(caller, id);
  }
}
