import { z } from "zod";
import { IdempotencyKey, Lane } from "../../contract/session.ts";
import type { ErrorCode } from "../errors.ts";
import type { SchemaName } from "./schemas.ts";

export interface Parameter {
  readonly name: string;
  readonly in: "path" | "query" | "header";
  readonly description: string;
  readonly schema: z.ZodType;
}

export interface Operation {
  readonly method: "get" | "post";
  readonly path: string;
  readonly summary: string;
  readonly description?: string;
  /** Whether it needs no key. */
  readonly open?: true;
  readonly parameters?: readonly Parameter[];
  readonly body?: SchemaName;
  readonly reply: SchemaName | "png" | "object";
  /** For a reply of 201. */
  readonly createdHeaders?: Readonly<Record<string, string>>;
  /** Beside those that any route can give. */
  readonly errors?: readonly ErrorCode[];
}

const ID: Parameter = { name: "id", in: "path", description: "The session.", schema: z.string() };
const LANE: Parameter = { name: "lane", in: "path", description: "Its name.", schema: Lane };
export const AFTER: Parameter = {
  name: "after",
  in: "query",
  description: "A long poll: answers once `version` differs from this, or after 20 seconds.",
  schema: z.int(),
};
const KEY: Parameter = {
  name: "Idempotency-Key",
  in: "header",
  description: "For 24 hours, the same caller, key and request give the same session.",
  schema: IdempotencyKey,
};

const SESSION = "/api/v1/sessions/{id}";
const CHANGE = { method: "post", parameters: [ID], reply: "Session" } as const;
const IN_STATE = ["unknown-session", "wrong-state"] as const;
const BY_MANAGER = ["not-a-manager", "too-many-guesses"] as const;

/** The routes for till software, by operation id. */
export const OPERATIONS: Readonly<Record<string, Operation>> = {
  startSession: {
    method: "post",
    path: "/api/v1/sessions",
    summary: "Start a purchase or an enrolment",
    parameters: [KEY],
    body: "StartSession",
    reply: "Session",
    createdHeaders: {
      Location: "The session's path.",
      "Idempotent-Replayed": "`true` if an earlier request started it. It may have ended since.",
    },
    errors: [
      "amount-required",
      "unknown-account",
      "account-elsewhere",
      "idempotency-key-reused",
      "too-many-rejections",
    ],
  },
  getSession: {
    method: "get",
    path: SESSION,
    summary: "Read a session, or wait for its next change",
    description:
      "Poll until the state is approved, enrolled, rejected, cancelled or expired. Several " +
      "step-ups may follow each other. While `stepUp` is `liveness` (reason `liveness-needed`), " +
      "the customer films the kiosk, and the till only waits. The PIN follows, as `after-liveness` " +
      "if nothing else called for it, or a manager after weak photos. A video that fails the " +
      "`liveness` check rejects as `not-live`.",
    parameters: [ID, AFTER],
    reply: "Session",
    errors: ["unknown-session"],
  },
  getChallenge: {
    method: "get",
    path: `${SESSION}/challenge.png`,
    summary: "Get what the kiosk shows now, pixel for pixel",
    parameters: [ID],
    reply: "png",
    errors: ["unknown-session", "no-challenge", "drawing-failed"],
  },
  cancelSession: {
    ...CHANGE,
    path: `${SESSION}/cancel`,
    summary: "Cancel a session",
    description: "Read the reply's state: a session that had ended stays so, and may be approved.",
    errors: ["unknown-session"],
  },
  enterPin: {
    ...CHANGE,
    path: `${SESSION}/pin`,
    summary: "Pass the customer's PIN on",
    description:
      "After a wrong PIN the session is still in step-up, unless that locked the PIN. After the " +
      "right one it waits for a manager if its video was skipped or unclear.",
    body: "PinEntry",
    errors: [...IN_STATE, "unknown-account"],
  },
  approveAsManager: {
    ...CHANGE,
    path: `${SESSION}/manager-approval`,
    summary: "Approve a purchase that waits for a manager",
    description:
      "`stepUp` is then `manager`, and the reason `weak-evidence` or `liveness-unclear`.",
    body: "ManagerApproval",
    errors: [...IN_STATE, ...BY_MANAGER],
  },
  overridePurchase: {
    ...CHANGE,
    path: `${SESSION}/override`,
    summary: "Approve any open purchase on a manager's word",
    body: "Override",
    errors: [...IN_STATE, ...BY_MANAGER],
  },
  enterBypassCode: {
    ...CHANGE,
    path: `${SESSION}/bypass`,
    summary: "Approve any open purchase with a bypass code",
    body: "BypassEntry",
    errors: [
      ...IN_STATE,
      "wrong-code",
      "code-expired",
      "code-used-up",
      "code-revoked",
      "amount-not-covered",
      "too-many-wrong-codes",
    ],
  },
  unlockPin: {
    method: "post",
    path: "/api/v1/accounts/unlock",
    summary: "Lift the lock on an account's PIN",
    body: "Unlock",
    reply: "Unlocked",
    errors: ["unknown-account", "account-elsewhere", ...BY_MANAGER],
  },
  identifyCustomer: {
    method: "post",
    path: "/api/v1/identify",
    summary: "Find the account of a card that the till has read",
    body: "Identify",
    reply: "Identification",
  },
  getLane: {
    method: "get",
    path: "/api/v1/lanes/{lane}",
    summary: "Read a lane, or wait for its next change",
    parameters: [LANE, AFTER],
    reply: "LaneState",
  },
  getReceiptKey: {
    method: "get",
    path: "/api/v1/receipt-key",
    summary: "Get the public key for receipts",
    description: "Fetch it once, when the till is installed, and trust no other afterwards.",
    reply: "ReceiptKey",
  },
  getOpenApi: {
    method: "get",
    path: "/api/v1/openapi.json",
    summary: "Get this document",
    reply: "object",
  },
  getHealth: {
    method: "get",
    path: "/healthz",
    summary: "Ask whether a session can start",
    open: true,
    reply: "object",
  },
};
