import type { ReactElement } from "react";
import type { Customer } from "../../../main/contract/customers.ts";
import type { Reply } from "../../net/request.ts";
import { Field } from "../../ui/field.tsx";
import { callOffice } from "../office-store.ts";
import { ChangeDialog, type Values } from "./change-dialog.tsx";

interface DetailsDialogProps {
  /** Null adds one. */
  customer: Customer | null;
  onClose(): void;
}

export function DetailsDialog({ customer, onClose }: DetailsDialogProps): ReactElement {
  async function send(body: Values): Promise<Reply<unknown>> {
    if (customer) return callOffice("PUT", `/customers/${customer.id}`, { body });
    const reply = await callOffice<{ id: string }>("POST", "/customers", { body });
    if (reply.ok) location.hash = `customers/${reply.value.id}`;
    return reply;
  }
  const title = customer ? "Edit details" : "Add a customer";
  return (
    <ChangeDialog title={title} action="Save" send={send} onClose={onClose}>
      {!customer && (
        <Field
          label="Account"
          name="account"
          help="The number or name by which the till knows them. Capitals count, and it cannot be changed later. The other fields are optional."
          required
          maxLength={128}
        />
      )}
      <Field
        label="Full name"
        name="fullName"
        maxLength={128}
        defaultValue={customer?.fullName ?? ""}
      />
      <Field
        label="Email"
        name="email"
        inputMode="email"
        maxLength={254}
        defaultValue={customer?.email ?? ""}
      />
      <Field
        label="Telephone"
        name="telephone"
        type="tel"
        maxLength={40}
        defaultValue={customer?.telephone ?? ""}
      />
    </ChangeDialog>
  );
}
