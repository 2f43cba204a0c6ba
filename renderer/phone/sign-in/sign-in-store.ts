import { create } from "zustand";
import type { Bookmark, PhoneSignIn } from "../../../main/contract/sign-in.ts";
import { BOOKMARK_PATH } from "../../net/limits.ts";
import { type Failure, isBusy, type Reply, request } from "../../net/request.ts";
import { type NextPoll, watch } from "../../net/watch.ts";
import { type Upload, uploadPhoto } from "../upload.ts";
import { isWarning } from "./ending-words.ts";
import { keepLink, takeLink } from "./kept-link.ts";

const BOOKMARK_POLL_MS = 2000;

interface SignInStore {
  /** Of the sign-in on the screen. Null on the bookmark's own screen. */
  readonly link: string | null;
  readonly signIn: PhoneSignIn | "unknown" | null;
  readonly upload: Upload | null;
  readonly bookmark: Bookmark | "unknown" | null;
  readonly trouble: "lost" | "busy" | null;
}

export const usePhoneSignIn = create<SignInStore>(() => ({
  link: takeLink(),
  signIn: null,
  upload: null,
  bookmark: null,
  trouble: null,
}));

/** Null goes back to the bookmark. */
export function openLink(link: string | null): void {
  keepLink(link);
  usePhoneSignIn.setState({ link, signIn: null, upload: null });
}

/** Whether the screen may give way to the next sign-in. A warning stays until it is dismissed. */
export function isIdle({ link, signIn }: Pick<SignInStore, "link" | "signIn">): boolean {
  if (link === null || signIn === "unknown") return true;
  return signIn !== null && signIn.reason !== null && !isWarning(signIn.reason);
}

/** Replies and polls overtake each other, so only news is taken. */
function accept(from: string, next: PhoneSignIn | "unknown"): void {
  const { link, signIn } = usePhoneSignIn.getState();
  if (from !== link) return;
  const known = signIn === "unknown" ? null : signIn;
  const stale = known !== null && next !== "unknown" && next.version < known.version;
  usePhoneSignIn.setState({ signIn: stale ? known : next, trouble: null });
  if (isIdle(usePhoneSignIn.getState())) keepLink(null);
}

function report(failure: Failure): void {
  usePhoneSignIn.setState({ trouble: isBusy(failure) ? "busy" : "lost" });
}

export function followLink(link: string, signal: AbortSignal): Promise<void> {
  return watch<PhoneSignIn>(`${link}/status`, signal, {
    onState(next): NextPoll {
      accept(link, next);
      return next.state === "waiting" ? "wait" : "stop";
    },
    onFailure(failure): NextPoll {
      if (failure.status === 404) accept(link, "unknown");
      else report(failure);
      return failure.status === 404 ? "stop" : "wait";
    },
  });
}

/** Ends when the page is hidden, a sign-in waits, or the browser proves to be a stranger. */
export async function followBookmark(signal: AbortSignal): Promise<void> {
  while (!signal.aborted && !document.hidden) {
    const reply = await request<Bookmark>("GET", `${BOOKMARK_PATH}/waiting`, { signal });
    if (signal.aborted) return;
    if (reply.ok) {
      usePhoneSignIn.setState({ bookmark: reply.value, trouble: null });
      if (reply.value.link) return openLink(reply.value.link);
    } else if (reply.code === "unknown-phone") {
      return usePhoneSignIn.setState({ bookmark: "unknown", trouble: null });
    } else report(reply);
    await new Promise((resolve) => setTimeout(resolve, BOOKMARK_POLL_MS));
  }
}

export async function decline(link: string): Promise<Reply<PhoneSignIn>> {
  const reply = await request<PhoneSignIn>("POST", `${link}/decline`);
  if (reply.ok) accept(link, reply.value);
  return reply;
}

export async function sendPhoto(link: string, photo: File): Promise<void> {
  function show(upload: Upload | null): void {
    if (usePhoneSignIn.getState().link === link) usePhoneSignIn.setState({ upload });
  }
  const sent = await uploadPhoto<PhoneSignIn>(`${link}/photos`, photo, show);
  if (sent.step === "answered") accept(link, sent.value);
  show(sent.step === "answered" ? null : sent);
}
