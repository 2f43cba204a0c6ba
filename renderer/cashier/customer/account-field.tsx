import { type ComponentProps, type FocusEvent, type ReactElement, useEffect, useRef } from "react";
import { MAX_CARD_CHARACTERS } from "../../../main/contract/card-text.ts";
import { Field } from "../../ui/field.tsx";
import { isTextField, nextField } from "../../ui/fields.ts";
import { CardNotice } from "./card-notice.tsx";
import { looksLikeCard, resolveAccount, typeAccount, useCustomer } from "./customer-store.ts";

type AccountFieldProps = Pick<ComponentProps<typeof Field>, "help" | "enterKeyHint">;

/** Takes an account's name or a card's number, typed or from any reader. */
export function AccountField(props: AccountFieldProps): ReactElement {
  const account = useCustomer((store) => store.account);
  const input = useRef<HTMLInputElement>(null);
  useEffect(
    () =>
      useCustomer.subscribe(({ card, cardsRead }, before) => {
        if (cardsRead <= before.cardsRead) return;
        // Once the link dialog has closed, and has given the focus back.
        setTimeout(() => {
          const field = input.current;
          if (field) ((card?.kind === "account" && nextField(field)) || field).focus();
        });
      }),
    [],
  );

  function onBlur({ relatedTarget }: FocusEvent): void {
    // Not on the way to a button, which the notice would move from under the finger.
    if (isTextField(relatedTarget) && looksLikeCard(account)) void resolveAccount();
  }

  return (
    <>
      <Field
        ref={input}
        label="Account"
        placeholder="Scan a card, or type"
        required
        pattern=".*\S.*"
        autoFocus
        maxLength={MAX_CARD_CHARACTERS}
        value={account}
        onChange={(event) => typeAccount(event.target.value)}
        onBlur={onBlur}
        {...props}
      />
      <CardNotice />
    </>
  );
}
