import { type Failure, request } from "./request.ts";

/** Short, since the verifier is near by and restarts within a second or two. */
const RETRY_MS = 1000;

export function pauseBeforeRetry(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
}

/** `again` asks afresh at once; `wait` goes on as usual, after a pause if this was a failure. */
export type NextPoll = "wait" | "again" | "stop";

export interface Watcher<State> {
  onState(state: State): NextPoll | Promise<NextPoll>;
  onFailure(failure: Failure): NextPoll | Promise<NextPoll>;
}

/** Follows a long-polled route until the watcher or the signal stops it. */
export async function watch<State extends { version: number }>(
  url: string,
  signal: AbortSignal,
  watcher: Watcher<State>,
): Promise<void> {
  let after: number | null = null;
  while (!signal.aborted) {
    const query: string = after === null ? "" : `${url.includes("?") ? "&" : "?"}after=${after}`;
    const reply = await request<State>("GET", url + query, { signal });
    if (signal.aborted) return;
    const next = await (reply.ok ? watcher.onState(reply.value) : watcher.onFailure(reply));
    if (next === "stop") return;
    // Versions start again when the verifier does.
    after = reply.ok && next === "wait" ? reply.value.version : null;
    if (!reply.ok && next === "wait") await pauseBeforeRetry();
  }
}
