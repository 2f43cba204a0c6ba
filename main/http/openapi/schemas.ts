import { z } from "zod";
import { CheckResult } from "../../contract/checks.ts";
import { LivenessProgress } from "../../contract/liveness.ts";
import { BypassEntry, ManagerApproval, Override } from "../../contract/override.ts";
import { Identification, Identify } from "../../contract/readers.ts";
import { ReceiptClaims, ReceiptKey } from "../../contract/receipt.ts";
import { ScreeningProgress, SelfService } from "../../contract/screening.ts";
import { PinEntry, Session, StartSession } from "../../contract/session.ts";
import { SiteSignIn, StartSiteSignIn } from "../../contract/sign-in.ts";
import { ApiError, LaneState, Unlock, Unlocked } from "../../contract/terminal.ts";

const NAMED = {
  StartSession,
  Session,
  CheckResult,
  SelfService,
  ScreeningProgress,
  LivenessProgress,
  PinEntry,
  ManagerApproval,
  Override,
  BypassEntry,
  Unlock,
  Unlocked,
  Identify,
  Identification,
  LaneState,
  ReceiptKey,
  ReceiptClaims,
  StartSiteSignIn,
  SiteSignIn,
  ApiError,
} as const;

export type SchemaName = keyof typeof NAMED;

const CONVERSION = {
  // As inputs, objects allow further fields, so a generated client survives a new one in a reply.
  io: "input",
  override({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }): void {
    // Many languages' regular expressions know no Unicode properties.
    jsonSchema.pattern &&= jsonSchema.pattern.replace("\\P{Cc}", "[^\\x00-\\x1f\\x7f-\\x9f]");
  },
} as const;

function embedded({ $schema, $id, ...schema }: z.core.JSONSchema.BaseSchema): object {
  return schema;
}

export function schemaUri(name: string): string {
  return `#/components/schemas/${name}`;
}

export function inlineSchema(schema: z.ZodType): object {
  return embedded(z.toJSONSchema(schema, CONVERSION));
}

export function namedSchemas(): Record<string, object> {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(NAMED)) registry.add(schema, { id });
  const { schemas } = z.toJSONSchema(registry, { ...CONVERSION, uri: schemaUri });
  return Object.fromEntries(Object.entries(schemas).map(([id, schema]) => [id, embedded(schema)]));
}
