import { type ReactElement, useState } from "react";
import type { Session } from "../../../main/contract/session.ts";
import type { Reply } from "../../net/request.ts";
import { Select } from "../../ui/select.tsx";
import { mistake } from "../settings/settings-dialog.tsx";
import type { DialogProps } from "./card.tsx";
import { readHosts } from "./hosts.ts";
import { HostsField, HostWarnings } from "./hosts-field.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { send } from "./send.ts";

interface StartProps extends DialogProps {
  onStarted(session: Session, password: string): void;
}

export function StartDialog({ overview, onStarted, onClose }: StartProps): ReactElement {
  const { settings, suggestedHost, lanes, own } = overview;
  const needsHosts = settings.officeHosts.length === 0;
  const [text, setText] = useState(suggestedHost ?? location.hostname);
  const { hosts, mistake: wrong } = readHosts(text);
  async function start(field: (name: string) => string): Promise<Reply<unknown>> {
    const password = field("password");
    if (needsHosts) {
      if (wrong || hosts.length === 0) return mistake(wrong ?? "Enter the office's address.");
      const saved = await send("PATCH", "", { password, officeHosts: hosts });
      if (!saved.ok) return saved;
    }
    const reply = await send<Session>("POST", "/enrolments", { password, lane: field("lane") });
    if (reply.ok) onStarted(reply.value, password);
    return reply;
  }
  return (
    <PasswordDialog
      title={own.phone ? "Replace your phone" : "Set up your phone"}
      action="Start"
      onSubmit={start}
      onDone={() => undefined}
      onClose={onClose}
    >
      <p>
        You take a few photos of a kiosk, so that the terminal knows your camera.{" "}
        {own.phone
          ? "The old phone and its recovery codes then stop working."
          : "From then on you need this phone to sign in to the office or a till, except in the terminal's own window."}{" "}
        You are signed out everywhere else.
      </p>
      {needsHosts && (
        <>
          <HostsField
            label="The office's address"
            help="What the address bar shows at the office, one on each line. Check every letter."
            required
            value={text}
            onChange={setText}
          />
          <HostWarnings hosts={hosts} />
        </>
      )}
      <Select label="The kiosk's lane" name="lane" options={lanes.map((lane) => [lane, lane])} />
    </PasswordDialog>
  );
}
