import { create } from "zustand";
import type { Credentials, SignInState } from "../../main/contract/terminal.ts";
import { type Reply, request } from "../net/request.ts";
import { pauseBeforeRetry } from "../net/watch.ts";

export type SignedIn = Extract<SignInState, { status: "signed-in" }>;

export const useSignIn = create<{ readonly state: SignInState | null }>(() => ({ state: null }));

/** Also after a change to what it holds, such as the shop's name. */
export async function loadSignIn(): Promise<void> {
  for (;;) {
    const reply = await request<SignInState>("GET", "/api/v1/sign-in");
    if (reply.ok) return useSignIn.setState({ state: reply.value });
    await pauseBeforeRetry();
  }
}

export async function signIn(body: Credentials): Promise<Reply<SignInState>> {
  const reply = await request<SignInState>("POST", "/api/v1/sign-in", { body });
  if (reply.ok) useSignIn.setState({ state: reply.value });
  return reply;
}

export async function signOut(): Promise<Reply<SignInState>> {
  const reply = await request<SignInState>("POST", "/api/v1/sign-out");
  if (reply.ok) useSignIn.setState({ state: reply.value });
  return reply;
}

/** `path` is below /api/v1/office. A sign-in that has ended brings the sign-in form back. */
export async function callOffice<Value>(
  method: Parameters<typeof request>[0],
  path: string,
  options?: Parameters<typeof request>[2],
): Promise<Reply<Value>> {
  const reply = await request<Value>(method, `/api/v1/office${path}`, options);
  if (!reply.ok && reply.code === "unauthorised") void loadSignIn();
  return reply;
}
