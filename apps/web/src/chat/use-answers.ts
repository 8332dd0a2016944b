import { useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { ApiProblem } from '../api/problem.js';
import { afterEvent, eventsOf, type LiveAnswer } from './events.js';
import type { Asking } from './requests.js';

export const CHATS_KEY = 'chats';

export interface Answers {
  /** Those that this tab is being streamed. */
  live: LiveAnswer[];
  /** Gives the chat's id as soon as the message is stored. The answer then grows in `live`. */
  ask: (asking: Asking) => Promise<string>;
}

export function useAnswers(): Answers {
  const queryClient = useQueryClient();
  const [byStream, setByStream] = useState<ReadonlyMap<Response, LiveAnswer>>(new Map());
  const refresh = (): Promise<void> => queryClient.invalidateQueries({ queryKey: [CHATS_KEY] });

  function show(response: Response, answer: LiveAnswer | undefined): void {
    setByStream((before) => {
      const others = [...before].filter(([stream]) => stream !== response);
      return new Map(answer ? [...others, [response, answer]] : others);
    });
  }

  async function follow(response: Response, onStored: (chatId: string) => void): Promise<void> {
    let answer: LiveAnswer | undefined;
    try {
      for await (const events of eventsOf(response.body ?? new Blob().stream())) {
        const isFirst = answer === undefined;
        answer = events.reduce(afterEvent, answer);
        show(response, answer);
        if (isFirst && answer) {
          onStored(answer.chatId);
          void refresh();
        }
      }
    } finally {
      // If the stream broke, the stored chat says how the answer goes on.
      await refresh();
      show(response, undefined);
    }
  }

  async function ask(asking: Asking): Promise<string> {
    const { response } = await asking();
    return new Promise((resolve, reject) => {
      const lost = (): void => {
        reject(new ApiProblem(0, 'The connection was lost. Check whether the message arrived.'));
      };
      follow(response, resolve).then(lost, lost);
    });
  }

  return { live: [...byStream.values()], ask };
}
