import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import {
  CallToolRequestSchema,
  ErrorCode,
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  ListToolsRequestSchema,
  McpError,
  ReadResourceRequestSchema,
} from '@modelcontextprotocol/sdk/types.js';
import type { Request, Response } from 'express';
import type { UserCaller } from '#companies/caller';
import { packageVersion } from '#platform/package';
import { whenToStopWaiting } from '../http/draining.js';
import { whenGone } from '../http/streams.js';
import { manual } from './manual.js';
import type { ToolCalls } from './tool-calls.js';
import { OUTSIDERS_TEXT } from './tool.js';

interface Exchange {
  caller: UserCaller;
  body: unknown;
  request: Request;
  response: Response;
}

const RESOURCE_NOT_FOUND = -32002;
const IDENTITY = { name: 'countersign', title: 'Countersign', version: packageVersion() };
const INSTRUCTIONS = `Countersign runs automations in which people make the decisions. You act with \
the rights of your key's user. Before you write a bundle, read countersign://docs/bundles.md. \
${OUTSIDERS_TEXT}`;

/** Answers one message, with a server that lives only as long as the request. */
export async function serveMessage(
  tools: ToolCalls,
  { caller, body, request, response }: Exchange,
): Promise<void> {
  // The tools differ by caller and bring their own JSON Schemas, which needs the lower level.
  const { server } = new McpServer(IDENTITY, {
    capabilities: { tools: { listChanged: false }, resources: { listChanged: false } },
    instructions: INSTRUCTIONS,
  });
  const gone = whenGone(response);

  server.setRequestHandler(ListToolsRequestSchema, async () => ({
    tools: await tools.list(caller),
  }));
  server.setRequestHandler(CallToolRequestSchema, async ({ params }) => {
    const result = await tools.call(params.name, params.arguments ?? {}, {
      caller,
      gone: whenToStopWaiting(response),
    });
    if (!result) {
      throw new McpError(ErrorCode.InvalidParams, 'There is no such tool.');
    }
    return result;
  });
  serveManual(server);

  const transport = new StreamableHTTPServerTransport({ enableJsonResponse: true });
  gone.addEventListener('abort', () => void server.close());
  await server.connect(transport);
  await transport.handleRequest(request, response, body);
}

function serveManual(server: McpServer['server']): void {
  server.setRequestHandler(ListResourcesRequestSchema, async () => ({
    resources: (await manual()).map(({ uri, name, title, mimeType }) => ({
      uri,
      name,
      title,
      mimeType,
    })),
  }));
  server.setRequestHandler(ListResourceTemplatesRequestSchema, () => ({ resourceTemplates: [] }));
  server.setRequestHandler(ReadResourceRequestSchema, async ({ params: { uri } }) => {
    const page = (await manual()).find((one) => one.uri === uri);
    if (!page) {
      throw new McpError(RESOURCE_NOT_FOUND, 'There is no such resource.');
    }
    return { contents: [{ uri, mimeType: page.mimeType, text: page.text }] };
  });
}
