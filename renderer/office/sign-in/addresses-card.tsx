import { type ReactElement, useState } from "react";
import type { Reply } from "../../net/request.ts";
import { mistake } from "../settings/settings-dialog.tsx";
import { Button, Card, type CardProps, type DialogProps, Facts } from "./card.tsx";
import { readHosts } from "./hosts.ts";
import { HostsField, HostWarnings } from "./hosts-field.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { send } from "./send.ts";

function AddressesDialog({ overview, onClose }: DialogProps): ReactElement {
  const shownOffice = overview.settings.officeHosts.join("\n");
  const shownSite = overview.settings.siteHosts.join("\n");
  const [officeText, setOfficeText] = useState(shownOffice);
  const [siteText, setSiteText] = useState(shownSite);
  const [office, site] = [readHosts(officeText), readHosts(siteText)];
  function save(field: (name: string) => string): Promise<Reply<unknown>> {
    const wrong = office.mistake ?? site.mistake;
    if (wrong) return mistake(wrong);
    // A colleague's change to the other list stays.
    return send("PATCH", "", {
      password: field("password"),
      ...(officeText !== shownOffice && { officeHosts: office.hosts }),
      ...(siteText !== shownSite && { siteHosts: site.hosts }),
    });
  }
  const { suggestedHost } = overview;
  const reached = suggestedHost ? ` Other PCs reach this terminal at ${suggestedHost}.` : "";
  return (
    <PasswordDialog title="Change the addresses" action="Save" onSubmit={save} onClose={onClose}>
      <HostsField
        label="The office"
        help={`One on each line. Enter only addresses that are the shop's own.${reached}`}
        value={officeText}
        onChange={setOfficeText}
      />
      <HostWarnings hosts={office.hosts} />
      <HostsField
        label="The shop's web site"
        help="One on each line. Leave it empty unless customers sign in there by photo."
        value={siteText}
        onChange={setSiteText}
      />
    </PasswordDialog>
  );
}

export function AddressesCard({ overview, mayChange, open }: CardProps): ReactElement {
  const { officeHosts, siteHosts } = overview.settings;
  const change = (
    <Button label="Change addresses" onClick={() => open(AddressesDialog)}>
      Change
    </Button>
  );
  return (
    <Card title="Addresses" aside={mayChange && change}>
      <Facts
        facts={{
          "The office": officeHosts.join("\n") || "None yet",
          "The shop's web site": siteHosts.join("\n") || "None",
        }}
      />
      <p className="aside">
        A photo must show one of these in the address bar, letter for letter. Any other address is
        taken for a false site.
      </p>
      <HostWarnings hosts={officeHosts} />
    </Card>
  );
}
