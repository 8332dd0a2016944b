import { Controller } from '@nestjs/common';
import { Backtests } from '#engine/backtests/backtests';
import { RunsAsTests } from '#engine/backtests/run-as-test';
import {
  backtestQuerySchema,
  backtestSchema,
  newBacktestSchema,
  runAsTestQuerySchema,
} from '#engine/backtests/views';
import { jsonObjectSchema } from '#machine/json';
import { type Answer, API, type Call, Checked, type Endpoint, Route } from '../http/endpoint.js';

const createBacktest = {
  method: 'post',
  path: `${API}/installations/:id/backtests`,
  summary: "Replay an installation's finished runs on another revision",
  who: 'admin',
  scopes: ['run', 'manage'],
  body: newBacktestSchema,
  status: 201,
  gives: backtestSchema,
} satisfies Endpoint;

const getBacktest = {
  method: 'get',
  path: `${API}/backtests/:id`,
  summary: 'Read the progress and the findings of a backtest',
  who: 'admin',
  scopes: ['read'],
  query: backtestQuerySchema,
  gives: backtestSchema,
} satisfies Endpoint;

const getRunAsTest = {
  method: 'get',
  path: `${API}/runs/:id/test`,
  summary: 'Read a run as an offline test',
  who: 'admin',
  scopes: ['read'],
  query: runAsTestQuerySchema,
  gives: jsonObjectSchema,
} satisfies Endpoint;

@Controller()
export class BacktestsController {
  constructor(
    private readonly backtests: Backtests,
    private readonly tests: RunsAsTests,
  ) {}

  @Route(createBacktest)
  createBacktest(
    @Checked() { caller, id, body }: Call<typeof createBacktest>,
  ): Answer<typeof createBacktest> {
    return this.backtests.create(caller, id, body);
  }

  @Route(getBacktest)
  getBacktest(
    @Checked() { caller, id, query }: Call<typeof getBacktest>,
  ): Answer<typeof getBacktest> {
    return this.backtests.get(caller, id, query);
  }

  @Route(getRunAsTest)
  getRunAsTest(
    @Checked() { caller, id, query }: Call<typeof getRunAsTest>,
  ): Answer<typeof getRunAsTest> {
    return this.tests.testOf(caller, id, query.for_draft);
  }
}
