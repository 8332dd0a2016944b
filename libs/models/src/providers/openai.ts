import { callOptionsOf } from './call-options.js';
import { lenient } from './lenient.js';
import type { Provider } from './provider.js';

const CHAT_COMPLETIONS = { answer: 'a chat completion', urlEnding: '/v1' };

export const openAiCompatible: Provider = {
  ...CHAT_COMPLETIONS,
  async prepare(request, { settings, baseUrl, fetch }) {
    const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible');
    const { provider: name, key: apiKey, maxOutputTokens } = settings;
    const sdk = createOpenAICompatible({
      name,
      baseURL: baseUrl,
      apiKey,
      fetch: lenient(fetch),
      includeUsage: true,
    });
    return {
      model: sdk.chatModel(settings.name),
      options: { ...callOptionsOf(request), maxOutputTokens },
    };
  },
};

export const openAi: Provider = {
  ...CHAT_COMPLETIONS,
  async prepare(request, { settings, baseUrl, fetch }) {
    const { createOpenAI } = await import('@ai-sdk/openai');
    const sdk = createOpenAI({ baseURL: baseUrl, apiKey: settings.key ?? '', fetch });
    // Reasoning models refuse max_tokens, and the SDK knows only some of them by name.
    const providerOptions = { openai: { maxCompletionTokens: settings.maxOutputTokens } };
    return {
      model: sdk.chat(settings.name),
      options: { ...callOptionsOf(request), providerOptions },
    };
  },
};
