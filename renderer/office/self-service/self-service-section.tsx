import type { ReactElement } from "react";
import type { SelfServiceView } from "../../../main/contract/self-service.ts";
import { useChainShop } from "../../net/shop.ts";
import { Notice } from "../../ui/notice.tsx";
import { Panel } from "../customers/panel.tsx";
import type { SectionProps } from "../section.ts";
import { SettingsDialog } from "../settings/settings-dialog.tsx";
import { useLoad } from "../use-load.ts";
import { ChangeButton } from "./change-button.tsx";
import { ControlsCard } from "./controls-card.tsx";
import { Figures } from "./figures.tsx";
import { PlaceCard } from "./place-card.tsx";
import { ProfileCard } from "./profile-card.tsx";
import { type DialogProps, type SettingsProps, saveSelfService } from "./save.ts";
import { TacCard } from "./tac-card.tsx";
import { VideoPointer } from "./video-pointer.tsx";
import "./self-service.css";

function SwitchDialog({ view, ...dialog }: DialogProps): ReactElement {
  const { enabled } = view.settings;
  return (
    <SettingsDialog
      {...dialog}
      title={`Turn self-service ${enabled ? "off" : "on"}?`}
      action={enabled ? "Turn it off" : "Turn it on"}
      send={() => saveSelfService({ enabled: !enabled })}
    >
      <p>
        {enabled
          ? "The kiosks stop offering it at once. Anyone who has begun can finish, and accounts stay."
          : "Every kiosk offers it at once. Nobody checks who these customers are, so give a new account no credit that you would not give a stranger."}
      </p>
    </SettingsDialog>
  );
}

function SwitchCard(props: SettingsProps): ReactElement {
  const { settings, problems } = props.view;
  const { enabled } = settings;
  // While it is on, a fault stands at the top of every page.
  const shown = problems.filter(({ outcome }) => !enabled || outcome !== "fail");
  const toggle = (
    <ChangeButton
      {...props}
      verb={enabled ? "Turn off" : "Turn on"}
      what="self-service"
      dialog={(dialog) => <SwitchDialog {...dialog} />}
    />
  );
  return (
    <Panel title={`Self-service is ${enabled ? "on" : "off"}`} actions={toggle}>
      <p className="muted">
        With it, a customer can open a new account without a cashier, at a kiosk that has a display
        of its own. It never adds a phone to an account that exists.
      </p>
      {shown.map(({ name, outcome, summary, remedy }) => (
        <Notice key={name} tone={outcome === "fail" ? "bad" : "warn"}>
          {summary} <span className="remedy">{remedy}</span>
        </Notice>
      ))}
    </Panel>
  );
}

export function SelfServiceSection({ shop, mayChange }: SectionProps): ReactElement {
  const { value: view, error, reload } = useLoad<SelfServiceView>("/self-service");
  const isBranch = useChainShop((chain) => chain.shop?.first === false);
  const card = view && { view, mayChange, reload };
  return (
    <>
      <h1>Self-service</h1>
      <Notice>{error}</Notice>
      {error && (
        <div className="actions">
          <button type="button" className="button" onClick={reload}>
            Try again
          </button>
        </div>
      )}
      {!view && !error && <p role="status">Loading the settings…</p>}
      {card && (
        <div className="self-service">
          <SwitchCard {...card} />
          <ControlsCard {...card} />
          <VideoPointer />
          <Figures shop={shop} />
          <PlaceCard {...card} />
          <TacCard mayChange={mayChange && !isBranch} onChange={reload} />
          {!isBranch && <ProfileCard mayChange={mayChange} />}
        </div>
      )}
    </>
  );
}
