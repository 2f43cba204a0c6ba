import { create } from "zustand";
import type { Session, StartSession } from "../../main/contract/session.ts";
import type {
  Credentials,
  FirstRun,
  LaneState,
  SignInState,
  Unlock,
  Unlocked,
} from "../../main/contract/terminal.ts";
import { LANE } from "../net/lane.ts";
import { isOpen } from "../net/limits.ts";
import { type Failure, type Reply, request } from "../net/request.ts";
import { changeSignIn, loadSignIn, useSignIn } from "../net/sign-in.ts";
import { type NextPoll, watch } from "../net/watch.ts";

interface CashierStore {
  readonly lane: LaneState | null;
  readonly reconnecting: boolean;
  /** The self-service enrolment that had the kiosk when this till last started a session. */
  readonly queuedBehind: string | null;
}

export const useCashier = create<CashierStore>(() => ({
  lane: null,
  reconnecting: false,
  queuedBehind: null,
}));

/** The self-service enrolment that has the lane's kiosk now, if one has. */
export function selfServiceOn(lane: LaneState | null): Session | null {
  const session = lane?.session;
  return session?.selfService && isOpen(session.state) ? session : null;
}

const KIOSK_IN_USE: Failure = {
  ok: false,
  status: 409,
  code: "lane-in-use",
  message:
    "Not started, as self-service had the kiosk. Try again once that is finished or cancelled.",
};

export const LANE_URL: string = `/api/v1/lanes/${encodeURIComponent(LANE)}`;

// Whoever signs in next must not see this lane as it was.
useSignIn.subscribe(({ state }) => {
  if (state?.status !== "signed-in") useCashier.setState({ lane: null, reconnecting: false });
});

async function reloadSignIn(): Promise<void> {
  await loadSignIn(() => useCashier.setState({ reconnecting: true }));
  useCashier.setState({ lane: null, reconnecting: false });
}

/** Takes up what a manager has changed since the sign-in, such as the shop's currency. */
async function refreshSignIn(): Promise<Reply<SignInState>> {
  const before = useSignIn.getState().state;
  const reply = await request<SignInState>("GET", "/api/v1/sign-in");
  // A late answer must not undo a sign-out. The lane's poll deals with a sign-in that has ended.
  const current = useSignIn.getState().state === before;
  if (reply.ok && reply.value.status === "signed-in" && current) {
    const changed = JSON.stringify(reply.value) !== JSON.stringify(before);
    if (changed) useSignIn.setState({ state: reply.value });
  }
  return reply;
}

/** Fails if the shop no longer counts in `currency`, which the lane's poll may not have told yet. */
export async function confirmCurrency(currency: string): Promise<Reply<unknown>> {
  const reply = await refreshSignIn();
  if (!reply.ok || reply.value.status !== "signed-in") return reply;
  const now = reply.value.shop.currency;
  if (now === currency) return reply;
  const message = `The shop now charges in ${now}. Nothing was charged. Type the amount again.`;
  return { ok: false, status: 409, code: "currency-changed", message };
}

export function followLane(signal: AbortSignal): Promise<void> {
  return watch<LaneState>(LANE_URL, signal, {
    onState(lane): NextPoll {
      useCashier.setState({ lane, reconnecting: false });
      if (!lane.session || !isOpen(lane.session.state)) void refreshSignIn();
      return "wait";
    },
    async onFailure({ status }): Promise<NextPoll> {
      // After a 403 the role has changed, or another window has signed in as an auditor.
      if (status === 401 || status === 403) await reloadSignIn();
      else useCashier.setState({ reconnecting: true });
      return "wait";
    },
  });
}

export async function setUpShop(firstRun: FirstRun): Promise<Reply<SignInState>> {
  const reply = await changeSignIn("/api/v1/first-run", firstRun);
  // Another window has set the shop up in the meantime.
  if (!reply.ok && reply.status === 409) await loadSignIn();
  return reply;
}

export async function startSession(start: StartSession, key: string): Promise<Reply<Session>> {
  // One that no phone has opened gives way. Behind any other, this session would run out of time.
  const ahead = selfServiceOn(useCashier.getState().lane);
  if (ahead?.claimed) return KIOSK_IN_USE;
  const reply = await request<Session>("POST", "/api/v1/sessions", {
    body: { ...start, lane: LANE },
    headers: { "idempotency-key": key },
  });
  if (reply.ok) useCashier.setState({ queuedBehind: ahead?.id ?? null });
  if (reply.ok || reply.code !== "unknown-account") return reply;
  return {
    ...reply,
    message: "No phone is enrolled for this account. Check it, or enrol a phone first.",
  };
}

export function cancelSession(id: string): Promise<Reply<Session>> {
  return request("POST", `/api/v1/sessions/${encodeURIComponent(id)}/cancel`);
}

export function approveAsManager(id: string, body: Credentials): Promise<Reply<Session>> {
  return request("POST", `/api/v1/sessions/${encodeURIComponent(id)}/manager-approval`, { body });
}

export function unlockPin(body: Unlock): Promise<Reply<Unlocked>> {
  return request("POST", "/api/v1/accounts/unlock", { body });
}
