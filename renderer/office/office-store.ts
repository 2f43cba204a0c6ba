import type { SignInState } from "../../main/contract/terminal.ts";
import { type Reply, request } from "../net/request.ts";
import { loadSignIn } from "../net/sign-in.ts";

export { loadSignIn, signOut, useSignIn } from "../net/sign-in.ts";

export type SignedIn = Extract<SignInState, { status: "signed-in" }>;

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
