import type { ReactElement } from "react";
import type { SettingsView } from "../../../main/contract/settings.ts";
import { type CardProps, SettingsCard } from "./card.tsx";
import { NetworkForm } from "./network-form.tsx";

export function NetworkCard(props: CardProps<SettingsView>): ReactElement {
  const { network, networkStatus } = props.view;
  const { phone, staff, fixedHost } = networkStatus;
  const chosen = fixedHost ? "Fixed at start-up" : (network.interface ?? "Automatic");
  const closed = network.staffOpen ? "Allowed, but not reachable now" : "Not allowed";
  return (
    <SettingsCard
      {...props}
      title="Network"
      Form={NetworkForm}
      facts={[
        ["Interface", `${chosen}, ${phone.address}`],
        ["Phones open", phone.url],
        ["Other tills and PCs", staff?.url ?? closed],
      ]}
    >
      {fixedHost && (
        <p className="aside">
          The terminal was started with <code>--phone-host {fixedHost}</code>. That decides the
          interface and the name in the phones' links, whatever is set here.
        </p>
      )}
    </SettingsCard>
  );
}
