import { once } from "node:events";
import {
  type ClientRequest,
  request as httpRequest,
  type IncomingHttpHeaders,
  type IncomingMessage,
} from "node:http";
import { request as httpsRequest, type RequestOptions } from "node:https";
import { text } from "node:stream/consumers";

export interface RawReply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

/** For what `fetch` will not send: another Host, a body in parts, or one that never comes. */
export async function rawRequest(
  url: string,
  options: RequestOptions = {},
  send: (request: ClientRequest) => void = (request) => request.end(),
): Promise<RawReply> {
  const request = (url.startsWith("https:") ? httpsRequest : httpRequest)(url, {
    agent: false,
    ...options,
  });
  send(request);
  const [response] = (await once(request, "response")) as [IncomingMessage];
  request.on("error", () => undefined);
  const body = await text(response);
  request.destroy();
  return { status: response.statusCode ?? 0, headers: response.headers, body };
}
