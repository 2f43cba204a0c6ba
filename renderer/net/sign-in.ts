import { create } from "zustand";
import type { Credentials, SignInPage, SignInState } from "../../main/contract/terminal.ts";
import { type Reply, request } from "./request.ts";
import { pinShop } from "./shop.ts";
import { pauseBeforeRetry } from "./watch.ts";

/** Who is signed in at this browser. The till and the office share one cookie. */
export const useSignIn = create<{ readonly state: SignInState | null }>(() => ({ state: null }));

/** Asks until the terminal answers. Also after a change to what it holds, such as the shop's name. */
export async function loadSignIn(onFailure?: () => void): Promise<void> {
  for (;;) {
    const reply = await request<SignInPage>("GET", "/api/v1/sign-in");
    if (reply.ok) {
      pinShop(reply.value.chainShop);
      return useSignIn.setState({ state: reply.value });
    }
    onFailure?.();
    await pauseBeforeRetry();
  }
}

/** For the routes that answer with the new state. */
export async function changeSignIn(route: string, body?: unknown): Promise<Reply<SignInState>> {
  const reply = await request<SignInState>("POST", route, { body });
  if (reply.ok) useSignIn.setState({ state: reply.value });
  return reply;
}

export function signIn(credentials: Credentials): Promise<Reply<SignInState>> {
  return changeSignIn("/api/v1/sign-in", credentials);
}

export function signOut(): Promise<Reply<SignInState>> {
  return changeSignIn("/api/v1/sign-out");
}
