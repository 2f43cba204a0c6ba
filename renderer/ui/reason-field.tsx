import type { ReactElement } from "react";
import { MAX_REASON_LENGTH } from "../../main/contract/override-limits.ts";
import type { Reply } from "../net/request.ts";
import { Field } from "./field.tsx";

interface ReasonFieldProps {
  required?: boolean;
  autoFocus?: boolean;
  value: string;
  onChange(value: string): void;
}

export function ReasonField({ onChange, ...input }: ReasonFieldProps): ReactElement {
  return (
    <Field
      {...input}
      label={input.required ? "Reason" : "Reason (optional)"}
      help="The log keeps this. Do not name the customer or a card."
      maxLength={MAX_REASON_LENGTH}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

/** Turns the API's "reason: Must not be empty" into a sentence for a person. */
export function withoutFieldName<Value>(reply: Reply<Value>): Reply<Value> {
  if (reply.ok || reply.code !== "invalid-request") return reply;
  const message = reply.message.replace(/^code: /, "").replace(/^reason: /, "Check the reason. ");
  return { ...reply, message: `${message}.` };
}
