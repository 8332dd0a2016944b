import { keepPreviousData, useQuery, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { byId } from '../../api/by-id.js';
import { api, dataOf, type Schemas } from '../../api/client.js';
import { retryWhenBusy } from '../../api/query-client.js';
import { type Json, type JsonObject, objectOf, own } from '../document/json.js';
import type { WrittenTest } from '../document/tests.js';
import type { Editor } from '../editor-context.js';

type Walk = Schemas['Walk'];

interface Route {
  file: string;
  /** An offline test without `given` and `expect`. */
  start: JsonObject;
  /** The `given` of the run or the test that it follows, if any. */
  recorded: JsonObject;
  answers: { state: string; answer: Json }[];
  origin: WrittenTest | undefined;
}

export interface Walker {
  isUnderWay: boolean;
  /** Where it has come to in the draft as it is now. */
  walk: Walk | undefined;
  error: unknown;
  steps: number;
  /** What the run or the test that it follows was answered here. */
  recordedAnswer: Json | undefined;
  /** `test` gives the input. Its answers are offered along the way. */
  begin: (test: JsonObject) => void;
  replay: (test: WrittenTest) => void;
  /** The test that it follows, if any. */
  origin: WrittenTest | undefined;
  /** Rejects, and stays where it is, if the outside could never answer so. */
  answer: (answer: Json) => Promise<void>;
  back: () => void;
  end: () => void;
}

/** The server keeps nothing of a walk: each step runs the draft anew with all the answers so far. */
export function useWalk({ draft, file, outline, showTab }: Editor): Walker {
  const client = useQueryClient();
  const [begun, setRoute] = useState<Route>();
  const route = begun?.file === file ? begun : undefined;
  const { id, version } = draft.summary;

  const optionsFor = (
    wanted: Route | undefined,
  ): { queryKey: unknown[]; queryFn: () => Promise<Walk>; staleTime: number } => {
    const body = {
      automation: outline?.slug ?? '',
      ...wanted?.start,
      given: givenOf(wanted?.answers ?? []),
      follows: wanted?.recorded ?? {},
    };
    return {
      queryKey: ['draft walk', id, version, body],
      queryFn: () => dataOf(api.POST('/api/v1/drafts/{id}/walks', { ...byId(id), body })),
      staleTime: Infinity,
    };
  };
  const query = useQuery({
    ...optionsFor(route),
    enabled: route !== undefined && outline !== undefined,
    placeholderData: keepPreviousData,
    retry: retryWhenBusy,
  });
  const walk = route && query.data;
  const state = walk?.question?.state;

  function begin({ given, ...test }: JsonObject, origin?: WrittenTest): void {
    const start = Object.entries(test).filter(
      ([key]) => !['automation', 'name', 'description', 'expect', '$schema'].includes(key),
    );
    setRoute({
      file,
      start: { now: new Date().toISOString(), ...Object.fromEntries(start) },
      recorded: objectOf(given),
      answers: [],
      origin,
    });
  }

  return {
    isUnderWay: route !== undefined,
    walk,
    error: query.error,
    steps: route?.answers.length ?? 0,
    recordedAnswer: route && state !== undefined ? recordedAt(route, state) : undefined,
    begin,
    origin: route?.origin,
    replay(written) {
      begin(written.test, written);
      showTab('try');
    },
    async answer(answer) {
      if (route && state !== undefined) {
        const further = { ...route, answers: [...route.answers, { state, answer }] };
        await client.query(optionsFor(further));
        setRoute((now) => (now === route ? further : now));
      }
    },
    back: () => setRoute(route && { ...route, answers: route.answers.slice(0, -1) }),
    end: () => setRoute(undefined),
  };
}

function givenOf(answers: Route['answers']): JsonObject {
  const states = [...new Set(answers.map(({ state }) => state))];
  const answersIn = (state: string): Json[] =>
    answers.filter((one) => one.state === state).map(({ answer }) => answer);
  return Object.fromEntries(states.map((state) => [state, answersIn(state)]));
}

/** As in a test, one answer serves every visit, and a list serves them in turn. */
function recordedAt({ recorded, answers }: Route, state: string): Json | undefined {
  const given = own(recorded, state);
  return Array.isArray(given) ? given[answers.filter((one) => one.state === state).length] : given;
}
