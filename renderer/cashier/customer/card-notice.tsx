import { type ReactElement, useState } from "react";
import type { Session } from "../../../main/contract/session.ts";
import { Icon } from "../../ui/icon.tsx";
import { Notice } from "../../ui/notice.tsx";
import { cardName } from "./card-words.ts";
import { isFromCard, type UnknownCard, useCustomer } from "./customer-store.ts";
import { LinkDialog } from "./link-dialog.tsx";
import { useReaders } from "./readers-store.ts";

function UnknownCardNotice({ card }: { card: UnknownCard }): ReactElement {
  const enrolling = useCustomer((store) => store.task === "Enrol a phone");
  const [linking, setLinking] = useState(false);
  const button = (text: string, onClick: () => void): ReactElement => (
    <button type="button" className="button" onClick={onClick}>
      {text}
    </button>
  );
  return (
    <div className="unknown-card">
      <Notice tone={enrolling ? "neutral" : "warn"} icon="card">
        {enrolling
          ? `${cardName(card)} will be linked to this account once the phone is enrolled.`
          : `${cardName(card)} belongs to no account.`}
      </Notice>
      <div className="actions">
        {enrolling ? (
          button("Leave the card out", () => useCustomer.setState({ card: null }))
        ) : (
          <>
            {button("Link to an account", () => setLinking(true))}
            {button("New customer", () => useCustomer.setState({ task: "Enrol a phone" }))}
          </>
        )}
      </div>
      {linking && <LinkDialog card={card} onClose={() => setLinking(false)} />}
    </div>
  );
}

/** What came of the last card that was read. */
export function CardNotice(): ReactElement | null {
  const card = useCustomer((store) => store.card);
  const fromCard = useCustomer(isFromCard);
  if (card?.kind === "unknown") return <UnknownCardNotice key={card.handle} card={card} />;
  if (card?.kind === "unreadable")
    return <Notice tone="warn">The card could not be read. Try again, or type its number.</Notice>;
  if (!card || !fromCard || card.lastFour === null) return null;
  return (
    <p className="known-card" role="status">
      <Icon name="card" />
      {`${cardName(card)} is theirs.`}
    </p>
  );
}

export function EnrolmentCardNote({ session }: { session: Session }): ReactElement | null {
  const card = useReaders(({ state, refusedCard }) =>
    [state?.enrolmentCard, refusedCard].find((one) => one?.sessionId === session.id),
  );
  if (!card) return null;
  return (
    <Notice tone={card.linked ? "good" : "warn"} icon="card">
      {`${cardName(card)} ${card.linked ? "is now linked." : "was not linked. Scan it again."}`}
    </Notice>
  );
}
