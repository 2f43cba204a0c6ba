import { create } from "zustand";
import { numberInScan, secretNumberIn } from "../../../main/contract/card-text.ts";
import type { Identification, Identify } from "../../../main/contract/readers.ts";
import { takeImeiScan } from "../../kiosk/imei-scan.ts";
import { LANE } from "../../net/lane.ts";
import { isOpen } from "../../net/limits.ts";
import { type Failure, type Reply, request } from "../../net/request.ts";
import { useSignIn } from "../../net/sign-in.ts";
import { selfServiceOn, useCashier } from "../cashier-store.ts";

export const TASKS = [
  { name: "Purchase", short: "Purchase", key: "F2" },
  { name: "Enrol a phone", short: "Enrol", key: "F3" },
  { name: "Unlock a PIN", short: "Unlock", key: "F4" },
] as const;
export type Task = (typeof TASKS)[number]["name"];

export type UnknownCard = Extract<Identification, { kind: "unknown" }>;

/** The customer who is at the counter, before a session starts. */
interface CustomerStore {
  readonly task: Task;
  readonly account: string;
  readonly card: Identification | null;
  /** Counts the cards that were read, so that the focus can move on after each. */
  readonly cardsRead: number;
}

export const useCustomer = create<CustomerStore>(() => ({
  task: "Purchase",
  account: "",
  card: null,
  cardsRead: 0,
}));

/** Rises with whatever makes an answer that is still on its way out of date. */
let turn = 0;

/** The card's own notice says what to do, so this failure has no words. */
const NEEDS_ACCOUNT: Failure = { ok: false, status: 404, code: "unknown-card", message: "" };

/** Eight digits are the fewest whose last four are shown. */
export function looksLikeCard(typed: string): boolean {
  return /^\d{8,}$/.test(typed.replace(/[\s-]/g, "")) || secretNumberIn(typed) !== null;
}

/** Whether the field holds what a reader, or a card's number, put there. */
export function isFromCard({ account, card }: CustomerStore): boolean {
  return card?.kind === "account" && card.account === account;
}

export function forgetCustomer(): void {
  turn++;
  useCustomer.setState(useCustomer.getInitialState());
}

export function typeAccount(account: string): void {
  turn++;
  // A card stays: this may be the account that it is to belong to, or the next scan's first key.
  useCustomer.setState(({ card }) => ({
    account,
    card: card?.kind === "unreadable" ? null : card,
  }));
}

export function showCard(card: Identification): void {
  useCustomer.setState(({ account, cardsRead }) => ({
    card,
    account: card.kind === "account" ? card.account : account,
    cardsRead: cardsRead + 1,
  }));
}

function identify(body: Identify): Promise<Reply<Identification>> {
  return request("POST", "/api/v1/identify", { body });
}

function isReadyForCustomer(): boolean {
  const { lane, reconnecting } = useCashier.getState();
  if (useSignIn.getState().state?.status !== "signed-in" || !lane || reconnecting) return false;
  // Self-service leaves the form to the cashier, but borrows the reader for the phone's IMEI.
  const selfService = selfServiceOn(lane)?.selfService;
  if (selfService) return selfService.screening?.step !== "imei";
  return !(lane.session && isOpen(lane.session.state));
}

/** Whoever was in the form goes at once, so that no charge meant for this card reaches them. */
export async function acceptScan(read: () => Promise<Identification>): Promise<void> {
  if (!isReadyForCustomer()) return;
  const mine = ++turn;
  useCustomer.setState((before) => {
    const namesNewCustomer = before.task === "Enrol a phone" && !isFromCard(before);
    return { account: namesNewCustomer ? before.account : "", card: null };
  });
  const found = await read();
  if (mine === turn) showCard(found);
}

export async function acceptKeyboardScan(sent: string): Promise<void> {
  const selfService = selfServiceOn(useCashier.getState().lane)?.selfService;
  if (takeImeiScan(`/api/v1/lanes/${encodeURIComponent(LANE)}/imei`, selfService, sent)) return;
  return acceptScan(async () => {
    const text = numberInScan(sent);
    const reply = text === null ? null : await identify({ text, source: "scanned" });
    return reply?.ok ? reply.value : { kind: "unreadable" };
  });
}

/** The account that the field means. A card's number in it gives way to that, or to a notice. */
export async function resolveAccount(): Promise<Reply<string>> {
  const { task, account: text } = useCustomer.getState();
  if (isFromCard(useCustomer.getState())) return { ok: true, value: text };
  const mine = turn;
  const reply = await identify({ text, source: "typed" });
  if (mine !== turn) return NEEDS_ACCOUNT;
  if (!reply.ok) return reply;
  const found = reply.value;
  if (found.kind === "account") {
    if (found.lastFour !== null) useCustomer.setState({ account: found.account, card: found });
    return { ok: true, value: found.account };
  }
  // A new account may be named by a customer number, but never by a payment card's.
  const isCard = task === "Enrol a phone" ? secretNumberIn(text) !== null : looksLikeCard(text);
  if (!isCard) return { ok: true, value: text };
  useCustomer.setState({ account: "", card: found });
  return NEEDS_ACCOUNT;
}

export async function linkCard({ handle }: UnknownCard, account: string): Promise<Reply<unknown>> {
  const mine = turn;
  const body = { handle, account };
  const reply = await request<Identification>("POST", "/api/v1/cards", { body });
  if (reply.ok && mine === turn) showCard(reply.value);
  return reply;
}
