import { type ReactElement, useState } from "react";
import type { NetworkSetting, SettingsView } from "../../../main/contract/settings.ts";
import type { Reply } from "../../net/request.ts";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Select } from "../../ui/select.tsx";
import type { FormProps } from "./card.tsx";
import type { Choice } from "./choices.ts";
import { revision, saveSettings } from "./save.ts";
import { SettingsDialog } from "./settings-dialog.tsx";

function interfaceOptions(view: SettingsView, stored: string | null, none: string): Choice[] {
  const connected = view.interfaces.map(
    ({ name, address, isPrivate }): Choice => [
      name,
      `${name}, ${address}${isPrivate ? "" : " (may be open to the internet)"}`,
    ],
  );
  const gone = stored !== null && !connected.some(([name]) => name === stored);
  return [
    ["", none],
    ...connected,
    ...(gone ? [[stored, `${stored}, not connected`] as const] : []),
  ];
}

function consequences({ network, networkStatus }: SettingsView, typed: NetworkSetting): string {
  const changed = (name: keyof NetworkSetting): boolean => typed[name] !== network[name];
  const renamed = changed("hostName") || (changed("interface") && !typed.hostName);
  const moved = changed("hostName") || changed("interface");
  const staffMoved =
    moved || changed("staffOpen") || changed("staffPort") || changed("staffInterface");
  return [
    renamed && "Each enrolled customer will be asked for the PIN once.",
    renamed && "Whoever signs in by photo must set their phone up again for its bookmark to work.",
    moved && "A purchase that is under way may have to be started again.",
    networkStatus.staff &&
      staffMoved &&
      `Tills, kiosks and PCs that use ${networkStatus.staff.url} may lose the terminal. Check the addresses under Sign-in afterwards.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function NetworkForm({ view, ...dialog }: FormProps<SettingsView>): ReactElement {
  const { network, networkStatus } = view;
  const [typed, setTyped] = useState(network);
  const [unresolved, setUnresolved] = useState(false);
  function set(changes: Partial<NetworkSetting>): void {
    setTyped({ ...typed, ...changes });
    setUnresolved(false);
  }
  async function send(): Promise<Reply<unknown>> {
    const wanted = { ...typed, hostName: typed.hostName?.trim() || null };
    const body = { ...revision(network, wanted), evenIfUnresolved: unresolved };
    const reply = await saveSettings("PATCH", "/network", body);
    if (reply.ok) return reply;
    setUnresolved(reply.code === "host-name-unresolved");
    return { ...reply, message: reply.message.replace(/^hostName:/, "Host name:") };
  }
  const fixed = networkStatus.fixedHost !== null;
  const overruled = fixed ? "Fixed by --phone-host, with which the terminal was started." : null;
  return (
    <SettingsDialog
      {...dialog}
      title="Change the network"
      action={unresolved ? "Use this name anyway" : undefined}
      dangerous={unresolved}
      send={send}
    >
      <Select
        label="Interface for phones"
        options={interfaceOptions(view, network.interface, "Automatic")}
        help={overruled ?? "If the router gives it a new address, the terminal follows."}
        disabled={fixed}
        value={typed.interface ?? ""}
        onChange={(event) => set({ interface: event.target.value || null })}
      />
      <Field
        label="Host name"
        maxLength={254}
        autoCapitalize="none"
        help={overruled ?? "Such as pay.example.com. Leave it empty to use the address."}
        disabled={fixed}
        value={typed.hostName ?? ""}
        onChange={(event) => set({ hostName: event.target.value || null })}
      />
      <label className="tick">
        <input
          type="checkbox"
          checked={typed.staffOpen}
          onChange={(event) => set({ staffOpen: event.target.checked })}
        />
        Let other tills, kiosks and office PCs connect
      </label>
      {typed.staffOpen && (
        <div className="fields">
          <Select
            label="Their interface"
            options={interfaceOptions(view, network.staffInterface, "Same as for phones")}
            value={typed.staffInterface ?? ""}
            onChange={(event) => set({ staffInterface: event.target.value || null })}
          />
          <Field
            label="Their port"
            type="number"
            required
            min={1}
            max={65_535}
            value={typed.staffPort || ""}
            onChange={(event) => set({ staffPort: Number(event.target.value) })}
          />
        </div>
      )}
      <Notice tone="warn">{consequences(view, typed)}</Notice>
    </SettingsDialog>
  );
}
