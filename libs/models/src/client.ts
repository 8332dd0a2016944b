import { LastingFault, PassingFault } from '#platform/errors';
import type { HttpClient } from '#platform/http/client';
import type { ModelSettings } from '#platform/settings';
import type { Completion, CompletionRequest } from './completion.js';
import { CALL_TIMEOUT_MINUTES, modelExchange, modelFetch } from './model-fetch.js';
import { anthropic } from './providers/anthropic.js';
import { bedrock } from './providers/bedrock.js';
import { openAi, openAiCompatible } from './providers/openai.js';
import type { PreparedCall, Provider } from './providers/provider.js';
import { completionOf, type SdkResult } from './providers/result.js';
import { companySettingNames, OPERATOR_SETTING_NAMES, type SettingNames } from './setting-names.js';
import { readStream } from './streaming/read.js';
import { NoStream, StreamTransport } from './streaming/transport.js';
import { Thoughts } from './thoughts.js';

export * from './completion.js';

type Prepare = (sdkFetch: typeof fetch) => Promise<PreparedCall>;

const PROVIDERS: Record<ModelSettings['provider'], Provider> = {
  'openai-compatible': openAiCompatible,
  openai: openAi,
  anthropic,
  bedrock,
};

/**
 * One call to a model: the operator's, or with `own` a company's, which is held to the egress
 * rules. Retrying and running tools are left to the caller, who can do both durably.
 */
export class ModelClient {
  private readonly names: SettingNames;

  constructor(
    private readonly settings: ModelSettings,
    private readonly own?: { label: string; http: HttpClient },
  ) {
    this.names = own ? companySettingNames(own.label) : OPERATOR_SETTING_NAMES;
  }

  /** The calls of one conversation share their `thoughts`. */
  async complete(request: CompletionRequest, thoughts = new Thoughts()): Promise<Completion> {
    const call = new AbortController();
    const timer = setTimeout(() => {
      const message = `Timeout: the model did not answer within ${CALL_TIMEOUT_MINUTES} minutes.`;
      call.abort(new PassingFault(message));
    }, CALL_TIMEOUT_MINUTES * 60_000);
    const signal = request.signal ? AbortSignal.any([request.signal, call.signal]) : call.signal;
    try {
      const result = await this.generateHeeding({ ...request, signal }, thoughts);
      thoughts.keep(result.content);
      return completionOf(result, this.names);
    } catch (error) {
      signal.throwIfAborted();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private async generateHeeding(
    request: CompletionRequest,
    thoughts: Thoughts,
  ): Promise<SdkResult> {
    try {
      return await this.generate(request, thoughts);
    } catch (error) {
      if (!thoughts.heed(error)) {
        throw error;
      }
      return this.generateHeeding(request, thoughts);
    }
  }

  private async generate(request: CompletionRequest, thoughts: Thoughts): Promise<SdkResult> {
    const { settings, names } = this;
    if (settings.key !== undefined && /[^ -~]/.test(settings.key)) {
      throw new LastingFault(`Check ${names.key}: it has a character that no key can have.`);
    }
    const url = URL.parse(settings.url);
    if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
      throw new LastingFault(`Check ${names.url}: it is not a valid http or https URL.`);
    }
    const exchange = modelExchange(settings, names, this.own?.http);
    const baseUrl = url.origin + url.pathname.replace(/\/+$/, '');
    const prepare: Prepare = async (fetch) => {
      const provider = PROVIDERS[settings.provider];
      const { model, options } = await provider.prepare(request, {
        settings,
        names,
        baseUrl,
        fetch,
      });
      return { model, options: { ...options, prompt: options.prompt.map(thoughts.addTo) } };
    };
    const plainFetch = modelFetch(exchange, settings, names);
    if (!request.onDelta) {
      return this.atOnce(await prepare(plainFetch));
    }

    const transport = new StreamTransport(exchange, settings, names);
    const call = await prepare(transport.fetch);
    try {
      return await readStream(call, transport, request.onDelta);
    } catch (error) {
      if (!(error instanceof NoStream)) {
        throw error;
      }
      // An answer that came whole is paid for, so it is read and not asked for again.
      const { wholeAnswer } = error;
      const replay = (): Promise<Response> => Promise.resolve(new Response(wholeAnswer));
      return this.atOnce(await prepare(wholeAnswer ? replay : plainFetch));
    }
  }

  private async atOnce({ model, options }: PreparedCall): Promise<SdkResult> {
    const { settings, names } = this;
    try {
      // Unlike the SDK's generateText, this never retries, logs, downloads or judges tool calls.
      return await model.doGenerate(options);
    } catch (error) {
      if (error instanceof LastingFault || error instanceof PassingFault) {
        throw error;
      }
      // Failed calls were turned into faults on the way, which leaves the SDK only bad bodies.
      const { answer, urlEnding } = PROVIDERS[settings.provider];
      throw new LastingFault(
        `The model's server did not answer with ${answer}. ` +
          `Check ${names.url}, which usually ends in ${urlEnding}.`,
      );
    }
  }
}
