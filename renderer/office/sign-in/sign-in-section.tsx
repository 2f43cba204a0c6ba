import { type ReactElement, useState } from "react";
import type { SignInOverview } from "../../../main/contract/sign-in-settings.ts";
import { Notice } from "../../ui/notice.tsx";
import type { SectionProps } from "../section.ts";
import { recheckWarnings } from "../settings/warnings.tsx";
import { useLoad } from "../use-load.ts";
import { AddressesCard } from "./addresses-card.tsx";
import { Button, type CardProps } from "./card.tsx";
import { MailCard } from "./mail-card.tsx";
import { OwnPhoneCard } from "./own-phone-card.tsx";
import { StaffCard } from "./staff-card.tsx";
import "../team/team.css";
import "./sign-in.css";

export function SignInSection({ shop, mayChange }: SectionProps): ReactElement {
  const { value: overview, error, reload } = useLoad<SignInOverview>("/sign-in");
  const [dialog, setDialog] = useState<ReactElement | null>(null);
  function close(): void {
    setDialog(null);
    reload();
    recheckWarnings();
  }
  const card: CardProps | null = overview && {
    overview,
    shop,
    mayChange,
    open: (Opened) => setDialog(<Opened overview={overview} shop={shop} onClose={close} />),
  };
  return (
    <>
      <h1>Sign-in</h1>
      <Notice>{error}</Notice>
      {error && (
        <div className="actions">
          <Button onClick={reload}>Try again</Button>
        </div>
      )}
      {!overview && !error && <p role="status">Loading…</p>}
      {card && (
        <div className="settings sign-in-cards">
          <OwnPhoneCard {...card} />
          <StaffCard {...card} />
          <AddressesCard {...card} />
          <MailCard {...card} />
        </div>
      )}
      {dialog}
    </>
  );
}
