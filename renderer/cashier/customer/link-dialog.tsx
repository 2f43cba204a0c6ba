import { type ReactElement, type SubmitEvent, useState } from "react";
import { createPortal } from "react-dom";
import { MAX_CARD_CHARACTERS } from "../../../main/contract/card-text.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useAction } from "../../ui/use-action.ts";
import { cardName } from "./card-words.ts";
import { linkCard, type UnknownCard, useCustomer } from "./customer-store.ts";

interface LinkDialogProps {
  card: UnknownCard;
  onClose(): void;
}

/** It opens from within a form, and a form may not hold another. */
export function LinkDialog({ card, onClose }: LinkDialogProps): ReactElement {
  const [account, setAccount] = useState(useCustomer.getState().account);
  const { busy, error, run } = useAction();
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    event.stopPropagation();
    void run(() => linkCard(card, account));
  }
  return createPortal(
    <Dialog title="Link a card" onClose={onClose}>
      <form className="form" onSubmit={submit}>
        <Field
          label="Account to link it to"
          help={`${cardName(card)} will stand for this account. First check that it is this customer's.`}
          required
          maxLength={MAX_CARD_CHARACTERS}
          value={account}
          onChange={(event) => setAccount(event.target.value)}
        />
        <Notice>{error}</Notice>
        <button type="submit" className="button primary" disabled={busy}>
          Link the card
        </button>
      </form>
    </Dialog>,
    document.querySelector(".cashier") ?? document.body,
  );
}
