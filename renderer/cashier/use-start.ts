import { useRef } from "react";
import type { Session, StartSession } from "../../main/contract/session.ts";
import type { Reply } from "../net/request.ts";
import { startSession } from "./cashier-store.ts";

/**
 * Starts sessions for one form. A press whose answer was lost may have started one, so the same
 * terms go again under the same key until an answer says that they were taken.
 */
export function useStart(): (start: StartSession) => Promise<Reply<Session>> {
  const unanswered = useRef(new Map<string, string>());
  return async (start): Promise<Reply<Session>> => {
    const terms = JSON.stringify(start);
    const key = unanswered.current.get(terms) ?? crypto.randomUUID();
    unanswered.current.set(terms, key);
    const reply = await startSession(start, key);
    if (reply.ok) unanswered.current.clear();
    return reply;
  };
}
