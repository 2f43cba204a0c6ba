import { useEffect } from "react";
import { create } from "zustand";
import type { KioskSession } from "../../main/contract/session.ts";
import type { KioskState } from "../../main/contract/terminal.ts";
import { LANE } from "../net/lane.ts";
import { type Reply, request } from "../net/request.ts";
import { type NextPoll, watch } from "../net/watch.ts";

interface KioskStore {
  readonly link: "connecting" | "connected" | "unpaired" | "lost";
  readonly kiosk: KioskState | null;
}

export const useKiosk = create<KioskStore>(() => ({ link: "connecting", kiosk: null }));

/** Succeeds once a member of staff has signed in in this browser profile. */
async function pair(): Promise<boolean> {
  return (await request("POST", "/api/v1/kiosk/pair", { body: { lane: LANE } })).ok;
}

function follow(window: "own" | "embedded", signal: AbortSignal): Promise<void> {
  // Once per connection, so that two windows of one profile cannot take the cookie in turns.
  let paired = false;
  async function pairOnce(): Promise<boolean> {
    if (paired) return false;
    paired = await pair();
    return paired;
  }
  return watch<KioskState>(`/api/v1/kiosk?window=${window}`, signal, {
    async onState(kiosk): Promise<NextPoll> {
      if (kiosk.lane !== LANE && (await pairOnce())) return "again";
      useKiosk.setState({ link: "connected", kiosk });
      return "wait";
    },
    async onFailure({ status }): Promise<NextPoll> {
      if (status === 401 && (await pairOnce())) return "again";
      paired = false;
      useKiosk.setState({ link: status === 401 ? "unpaired" : "lost" });
      return "wait";
    },
  });
}

export function useKioskLink(window: "own" | "embedded"): void {
  useEffect(() => {
    const link = new AbortController();
    void follow(window, link.signal);
    return () => {
      link.abort();
      useKiosk.setState(useKiosk.getInitialState());
    };
  }, [window]);
}

export function sessionUrl(id: string): string {
  return `/api/v1/kiosk/sessions/${encodeURIComponent(id)}`;
}

export function submitPin(id: string, pin: string): Promise<Reply<KioskSession>> {
  return request("POST", `${sessionUrl(id)}/pin`, { body: { pin } });
}

export function cancelAtKiosk(id: string): Promise<Reply<KioskSession>> {
  return request("POST", `${sessionUrl(id)}/cancel`);
}
