import { create } from "zustand";
import type { MoveTask } from "../../main/contract/liveness.ts";
import type { ScreeningAnswer } from "../../main/contract/screening.ts";
import type { PhoneSession, ScreeningTask } from "../../main/contract/session.ts";
import { isOpen } from "../net/limits.ts";
import { type Failure, isBusy, type Reply, request } from "../net/request.ts";
import { type NextPoll, pauseBeforeRetry, watch } from "../net/watch.ts";
import { photosReceived } from "../ui/photo-count.ts";
import { sendProfile } from "./profile.ts";
import { type Upload, uploadBytes, uploadPhoto } from "./upload.ts";

interface PhoneStore {
  readonly link: "connecting" | "connected" | "lost" | "busy" | "taken" | "unknown";
  readonly session: PhoneSession | null;
  readonly upload: Upload | null;
}

/** The verifier holds all that matters, so a reload loses nothing but a photo on its way. */
export const usePhone = create<PhoneStore>(() => ({
  link: "connecting",
  session: null,
  upload: null,
}));

const BASE = location.pathname.replace(/\/+$/, "");

/** Only the latest photo's fate is shown: an earlier one's reply may come while it is on its way. */
let latestPhoto: File | null = null;

function isOvertaken(upload: Upload | null, before: PhoneSession, after: PhoneSession): boolean {
  // The reply waits for the analysis, but the customer need not.
  if (upload?.step === "sending") return photosReceived(after) > photosReceived(before);
  // The kiosk has moved on, so sending this photo again would count as a replay.
  return upload?.step === "failed" && after.version > before.version;
}

/** Replies and polls overtake each other, so only news is taken. */
function accept(next: PhoneSession): void {
  const { session, upload } = usePhone.getState();
  const stale =
    session !== null &&
    (!isOpen(session.state) || (isOpen(next.state) && next.version < session.version));
  if (stale) {
    usePhone.setState({ link: "connected" });
    return;
  }
  const overtaken = session !== null && isOvertaken(upload, session, next);
  if (overtaken) latestPhoto = null;
  usePhone.setState({ link: "connected", session: next, upload: overtaken ? null : upload });
}

function accepted(reply: Reply<PhoneSession>): Reply<PhoneSession> {
  if (reply.ok) accept(reply.value);
  return reply;
}

function onFailure(failure: Failure): NextPoll {
  const { status } = failure;
  const refused = status === 401 || status === 403 || status === 409;
  if (!refused && status !== 404) {
    usePhone.setState({ link: isBusy(failure) ? "busy" : "lost" });
    return "wait";
  }
  usePhone.setState({ link: refused ? "taken" : "unknown" });
  return "stop";
}

export async function follow(signal: AbortSignal): Promise<void> {
  while (!signal.aborted && !usePhone.getState().session) {
    const claim = await request<PhoneSession>("POST", `${BASE}/claim`);
    if (claim.ok) accept(claim.value);
    else if (onFailure(claim) === "stop") return;
    else await pauseBeforeRetry();
  }
  const { session } = usePhone.getState();
  if (session && !isOpen(session.state)) return;
  await watch<PhoneSession>(`${BASE}/status`, signal, {
    onState(next): NextPoll {
      accept(next);
      return isOpen(next.state) ? "wait" : "stop";
    },
    onFailure,
  });
}

export async function answer(choice: "confirm" | "decline"): Promise<Reply<PhoneSession>> {
  if (choice === "confirm" && usePhone.getState().session?.profileWanted)
    await sendProfile(`${BASE}/profile`);
  return accepted(await request("POST", `${BASE}/${choice}`));
}

/** Null if the session has moved on, so that the task is no longer the one on the screen. */
export async function fetchTask(signal: AbortSignal): Promise<{ task: unknown } | null> {
  while (!signal.aborted) {
    const reply = await request<ScreeningTask>("POST", `${BASE}/screening/task`, { signal });
    if (signal.aborted) break;
    if (reply.ok) {
      const { session, task } = reply.value;
      const before = usePhone.getState().session;
      accept(session);
      return before && taskKey(before) === taskKey(session) ? { task } : null;
    }
    if (onFailure(reply) === "stop") break;
    await pauseBeforeRetry();
  }
  return null;
}

export function taskKey({ selfService }: PhoneSession): string {
  return `${selfService?.screening?.step} ${selfService?.screening?.attempt}`;
}

export async function sendAnswer(body: ScreeningAnswer): Promise<Reply<PhoneSession>> {
  return accepted(await request("POST", `${BASE}/screening/answer`, { body }));
}

export function startMove(): Promise<Reply<MoveTask>> {
  return request("POST", `${BASE}/liveness/start`);
}

export async function skipLiveness(): Promise<Reply<PhoneSession>> {
  return accepted(await request("POST", `${BASE}/liveness/skip`));
}

export async function sendRecording(
  serial: number,
  body: Blob,
  onProgress: (fraction: number) => void,
): Promise<Reply<PhoneSession>> {
  const url = `${BASE}/liveness/recording?serial=${serial}`;
  return accepted(await uploadBytes(url, body, onProgress));
}

export async function sendPhoto(photo: File): Promise<void> {
  latestPhoto = photo;
  function show(upload: Upload | null): void {
    if (latestPhoto === photo) usePhone.setState({ upload });
  }
  const versionBefore = usePhone.getState().session?.version;
  const sent = await uploadPhoto<PhoneSession>(`${BASE}/photos`, photo, show);
  if (sent.step === "answered") {
    accept(sent.value);
    return show(null);
  }
  const lost = sent.step === "failed" && sent.cause === "lost";
  const arrived = lost && usePhone.getState().session?.version !== versionBefore;
  return show(arrived ? null : sent);
}
