import { useEffect } from "react";
import { create } from "zustand";
import type { EnrolmentCard, LaneReaders, TakenScan } from "../../../main/contract/readers.ts";
import { request } from "../../net/request.ts";
import { type NextPoll, watch } from "../../net/watch.ts";
import { LANE_URL } from "../cashier-store.ts";
import { acceptScan, type UnknownCard } from "./customer-store.ts";

interface ReadersStore {
  readonly state: LaneReaders | null;
  /** A card that the verifier would not take for an enrolment. */
  readonly refusedCard: EnrolmentCard | null;
}

export const useReaders = create<ReadersStore>(() => ({ state: null, refusedCard: null }));

function follow(signal: AbortSignal): Promise<void> {
  return watch<LaneReaders>(`${LANE_URL}/readers`, signal, {
    async onState(state): Promise<NextPoll> {
      useReaders.setState({ state });
      if (!state.scanWaiting) return "wait";
      const taken = await request<TakenScan>("POST", `${LANE_URL}/scan`);
      const scan = taken.ok ? taken.value.scan : ({ kind: "unreadable" } as const);
      if (scan) await acceptScan(async () => scan);
      return "wait";
    },
    // The lane's own poll deals with a lost connection or sign-in.
    onFailure: () => "wait",
  });
}

/** Only while the page is in view: a forgotten tab must not take the lane's scans. */
export function useReaderLink(): void {
  useEffect(() => {
    let link = new AbortController();
    function relink(): void {
      link.abort();
      link = new AbortController();
      if (!document.hidden) void follow(link.signal);
    }
    relink();
    document.addEventListener("visibilitychange", relink);
    return () => {
      document.removeEventListener("visibilitychange", relink);
      link.abort();
    };
  }, []);
}

/** The verifier links it when the enrolment succeeds, whether or not this page is still open. */
export async function linkAfterEnrolment(sessionId: string, card: UnknownCard): Promise<void> {
  const { handle, lastFour } = card;
  const url = `/api/v1/sessions/${encodeURIComponent(sessionId)}/card`;
  const { ok } = await request("POST", url, { body: { handle } });
  useReaders.setState({ refusedCard: ok ? null : { sessionId, lastFour, linked: false } });
}
