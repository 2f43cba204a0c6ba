import type { ReactElement } from "react";
import type { OperatedSettingsView, SettingsView } from "../../../main/contract/settings.ts";
import { Notice } from "../../ui/notice.tsx";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { CertificateCard } from "./certificate-card.tsx";
import { LinksCard } from "./links-card.tsx";
import { NetworkCard } from "./network-card.tsx";
import { ShopCards } from "./shop-cards.tsx";
import "./settings.css";

export function SettingsSection({ shop, mayChange }: SectionProps): ReactElement {
  const { value: view, error, reload } = useLoad<SettingsView | OperatedSettingsView>("/settings");
  const card = { shop, mayChange, reload };
  return (
    <>
      <h1>Settings</h1>
      <Notice>{error}</Notice>
      {error && (
        <div className="actions">
          <button type="button" className="button" onClick={reload}>
            Try again
          </button>
        </div>
      )}
      {!view && !error && <p role="status">Loading the settings…</p>}
      {view && (
        <div className="settings">
          <ShopCards {...card} view={view} />
          {"links" in view ? (
            <LinksCard {...view.links} />
          ) : (
            <>
              <NetworkCard {...card} view={view} />
              <CertificateCard {...card} view={view} />
            </>
          )}
        </div>
      )}
    </>
  );
}
