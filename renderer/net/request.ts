import { shopHeader } from "./shop.ts";

export interface Failure {
  readonly ok: false;
  /** 0 when no answer came. */
  readonly status: number;
  readonly code: string;
  readonly message: string;
}

export type Reply<Value> = { readonly ok: true; readonly value: Value } | Failure;

export const UNREACHABLE: Failure = {
  ok: false,
  status: 0,
  code: "unreachable",
  message: "The terminal did not answer. Wait a moment, then try again.",
};

/** The terminal is there, but asks for patience. */
export function isBusy({ status }: Failure): boolean {
  return status === 429 || status === 503;
}

/** A long poll answers within 20 s. Longer silence means that the connection is dead. */
const SILENCE_MS = 30_000;

export function parseReply<Value>(status: number, text: string): Reply<Value> {
  try {
    const body = text === "" ? null : JSON.parse(text);
    if (status >= 200 && status < 300) return { ok: true, value: body };
    return {
      ok: false,
      status,
      code: body?.code ?? "unexpected",
      message: body?.hint ?? body?.message ?? "Something went wrong. Please try again.",
    };
  } catch {
    // Something else answered, such as a Wi-Fi network's sign-in page.
    return UNREACHABLE;
  }
}

interface RequestOptions {
  body?: unknown;
  signal?: AbortSignal;
  headers?: Record<string, string>;
}

export async function request<Value>(
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE",
  url: string,
  { body, signal, headers }: RequestOptions = {},
): Promise<Reply<Value>> {
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  const timer = setTimeout(abort, SILENCE_MS);
  signal?.addEventListener("abort", abort);
  try {
    const response = await fetch(url, {
      method,
      signal: attempt.signal,
      cache: "no-store",
      headers: { ...shopHeader(), ...headers },
      ...(body !== undefined && {
        headers: { "content-type": "application/json", ...shopHeader(), ...headers },
        body: JSON.stringify(body),
      }),
    });
    return parseReply(response.status, await response.text());
  } catch {
    return UNREACHABLE;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}
