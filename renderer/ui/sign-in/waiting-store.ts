import type { OfficeSignIn } from "../../../main/contract/sign-in.ts";
import { type Reply, request } from "../../net/request.ts";
import { changeSignIn, loadSignIn, useSignIn } from "../../net/sign-in.ts";
import { type NextPoll, pauseBeforeRetry, watch } from "../../net/watch.ts";

const WAITING = "/api/v1/sign-in/photo";

let lastTurn: Promise<unknown> = Promise.resolve();

/** An approval is collected once, so a poll that sees it must not race the request that won it. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const turn = lastTurn.then(work);
  lastTurn = turn;
  return turn;
}

function isWaiting(): boolean {
  return useSignIn.getState().state?.status === "photo-needed";
}

function show(signIn: OfficeSignIn): void {
  useSignIn.setState({ state: { status: "photo-needed", signIn } });
}

async function collect(signIn: OfficeSignIn): Promise<NextPoll> {
  const reply = await changeSignIn(`${WAITING}/finish`);
  if (reply.ok) return "stop";
  if (reply.code !== "not-approved") {
    await pauseBeforeRetry();
    return "again";
  }
  show({ ...signIn, state: "cancelled", reason: "withdrawn" });
  return "stop";
}

async function takeNews(signIn: OfficeSignIn): Promise<NextPoll> {
  if (!isWaiting()) return "stop";
  // Another tab has cancelled it.
  if (signIn.reason === "abandoned") return loadSignIn().then(() => "stop");
  show(signIn);
  if (signIn.state === "approved") return collect(signIn);
  return signIn.state === "waiting" ? "wait" : "stop";
}

/** Follows this browser's sign-in, and finishes it once the phone has confirmed it. */
export function followWaiting(signal: AbortSignal, onLink: (lost: boolean) => void): Promise<void> {
  return watch<OfficeSignIn>(WAITING, signal, {
    onState(signIn): Promise<NextPoll> {
      onLink(false);
      return inTurn(() => takeNews(signIn));
    },
    async onFailure({ code }): Promise<NextPoll> {
      // Another tab has finished it, or its cookie has run out.
      if (code === "no-sign-in") await inTurn(loadSignIn);
      else onLink(true);
      return "wait";
    },
  });
}

/** While a cashier is signed in here, the sign-in's state names them, and not whoever waits. */
export async function resumeWaiting(): Promise<void> {
  const reply = await request<OfficeSignIn>("GET", WAITING);
  if (reply.ok && ["waiting", "approved"].includes(reply.value.state)) show(reply.value);
}

export function sendRecoveryCode(code: string): Promise<Reply<unknown>> {
  return inTurn(() => changeSignIn(`${WAITING}/recovery-code`, { code }));
}

/** Back to the password, from a sign-in in any state. */
export function leaveWaiting(): Promise<Reply<unknown>> {
  return inTurn(async () => {
    const reply = await request("POST", `${WAITING}/cancel`);
    if (!reply.ok && reply.code !== "no-sign-in") return reply;
    await loadSignIn();
    return { ok: true, value: null };
  });
}
