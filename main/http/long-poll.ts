import type { FastifyReply } from "fastify";
import { z } from "zod";
import type { Topic } from "../sessions/changes.ts";
import type { SessionRecord } from "../sessions/record.ts";
import { shopKey } from "../store/shop-scope.ts";
import { HttpError, parse } from "./errors.ts";
import { MAX_LONG_POLLS } from "./limits.ts";
import type { Terminal } from "./terminal.ts";

/** Below the 30 s after which proxies and phones tend to give up on a silent request. */
const LONG_POLL_MS = 20_000;

const PollQuery = z.object({ after: z.coerce.number().int().optional() });

/** The two listeners count their polls apart, so that a phone cannot use up the till's. */
type Side = keyof typeof MAX_LONG_POLLS;

/** With `?after=VERSION`, waits until `read` gives another version, or for 20 s. */
export async function longPoll<T extends { readonly version: number } | null>(
  terminal: Terminal,
  reply: FastifyReply,
  topic: Topic,
  read: () => Promise<T>,
  side: Side = "staff",
): Promise<T> {
  const { after } = parse(PollQuery, reply.request.query);
  if (after === undefined) return read();
  const { polls } = terminal;
  const key = shopKey(`${side} ${topic}`);
  const waiting = polls.get(key) ?? 0;
  if (waiting >= MAX_LONG_POLLS[side])
    throw new HttpError("too-many-requests", { retryAfterMs: 1000 });
  polls.set(key, waiting + 1);
  const patience = new AbortController();
  const giveUp = (): void => patience.abort();
  const timer = setTimeout(giveUp, LONG_POLL_MS);
  reply.raw.once("close", giveUp);
  terminal.drain.pollsEnd.addEventListener("abort", giveUp);
  if (terminal.drain.pollsEnd.aborted || reply.raw.destroyed) giveUp();
  try {
    return await terminal.registry.changes.poll(topic, read, after, patience.signal);
  } finally {
    const left = (polls.get(key) ?? 1) - 1;
    if (left > 0) polls.set(key, left);
    else polls.delete(key);
    clearTimeout(timer);
    terminal.drain.pollsEnd.removeEventListener("abort", giveUp);
  }
}

export async function pollSession(
  terminal: Terminal,
  reply: FastifyReply,
  id: string,
  side: Side = "staff",
): Promise<SessionRecord> {
  const session = await longPoll(
    terminal,
    reply,
    `session:${id}`,
    () => terminal.registry.find(id),
    side,
  );
  if (!session) throw new HttpError("unknown-session");
  return session;
}
