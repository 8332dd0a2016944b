import { Controller, type StreamableFile } from '@nestjs/common';
import { Drafts } from '#engine/drafts/drafts';
import {
  draftChangeSchema,
  draftQuerySchema,
  draftSchema,
  draftSummarySchema,
  newDraftSchema,
  vocabularySchema,
} from '#engine/drafts/views';
import { Vocabularies } from '#engine/drafts/vocabulary';
import { pageSchema } from '#platform/paging';
import { MEGABYTE } from '../http/body.js';
import { download } from '../http/download.js';
import { type Answer, API, type Call, Checked, type Endpoint, Route } from '../http/endpoint.js';

const getVocabulary = {
  method: 'get',
  path: `${API}/vocabulary`,
  summary: 'Read the schemas, the words and the names that an editor builds its forms from',
  who: 'admin',
  scopes: ['read'],
  gives: vocabularySchema,
} satisfies Endpoint;

const createDraft = {
  method: 'post',
  path: `${API}/drafts`,
  summary: "Begin a draft: an empty one, or a copy of a plugin's revision or of another draft",
  who: 'admin',
  scopes: ['manage'],
  body: newDraftSchema,
  maxBodyBytes: 10 * MEGABYTE,
  status: 201,
  gives: draftSchema,
} satisfies Endpoint;

const listDrafts = {
  method: 'get',
  path: `${API}/drafts`,
  summary: "List the company's drafts",
  who: 'admin',
  scopes: ['read'],
  query: draftQuerySchema,
  gives: pageSchema(draftSummarySchema),
} satisfies Endpoint;

const getDraft = {
  method: 'get',
  path: `${API}/drafts/:id`,
  summary: 'Read a draft with its files',
  who: 'admin',
  scopes: ['read'],
  gives: draftSchema,
} satisfies Endpoint;

const getDraftSummary = {
  method: 'get',
  path: `${API}/drafts/:id/summary`,
  summary: 'Read a draft without its files, to see whether it has changed',
  who: 'admin',
  scopes: ['read'],
  gives: draftSummarySchema,
} satisfies Endpoint;

const changeDraft = {
  method: 'patch',
  path: `${API}/drafts/:id`,
  summary: "Change a draft's files, if nobody else has since that version",
  who: 'admin',
  scopes: ['manage'],
  body: draftChangeSchema,
  maxBodyBytes: 10 * MEGABYTE,
  gives: draftSummarySchema,
} satisfies Endpoint;

const deleteDraft = {
  method: 'delete',
  path: `${API}/drafts/:id`,
  summary: 'Delete a draft. What was published from it stays.',
  who: 'admin',
  scopes: ['manage'],
  gives: draftSummarySchema,
} satisfies Endpoint;

const exportDraft = {
  method: 'get',
  path: `${API}/drafts/:id/export`,
  summary: 'Download a draft as a zipped bundle',
  who: 'admin',
  scopes: ['read'],
  gives: 'application/zip',
} satisfies Endpoint;

@Controller()
export class DraftsController {
  constructor(
    private readonly drafts: Drafts,
    private readonly vocabularies: Vocabularies,
  ) {}

  @Route(getVocabulary)
  getVocabulary(@Checked() { caller }: Call<typeof getVocabulary>): Answer<typeof getVocabulary> {
    return this.vocabularies.of(caller.companyId);
  }

  @Route(createDraft)
  createDraft(@Checked() { caller, body }: Call<typeof createDraft>): Answer<typeof createDraft> {
    return this.drafts.create(caller, body);
  }

  @Route(listDrafts)
  listDrafts(@Checked() { caller, query }: Call<typeof listDrafts>): Answer<typeof listDrafts> {
    return this.drafts.list(caller, query);
  }

  @Route(getDraft)
  getDraft(@Checked() { caller, id }: Call<typeof getDraft>): Answer<typeof getDraft> {
    return this.drafts.get(caller, id);
  }

  @Route(getDraftSummary)
  getDraftSummary(
    @Checked() { caller, id }: Call<typeof getDraftSummary>,
  ): Answer<typeof getDraftSummary> {
    return this.drafts.summary(caller, id);
  }

  @Route(changeDraft)
  changeDraft(
    @Checked() { caller, id, body }: Call<typeof changeDraft>,
  ): Answer<typeof changeDraft> {
    return this.drafts.change(caller, id, body);
  }

  @Route(deleteDraft)
  deleteDraft(@Checked() { caller, id }: Call<typeof deleteDraft>): Answer<typeof deleteDraft> {
    return this.drafts.remove(caller, id);
  }

  @Route(exportDraft)
  async exportDraft(
    @Checked() { caller, id, response }: Call<typeof exportDraft>,
  ): Promise<StreamableFile> {
    const { filename, zip } = await this.drafts.export(caller, id);
    return download(response, zip, filename, 'application/zip');
  }
}
