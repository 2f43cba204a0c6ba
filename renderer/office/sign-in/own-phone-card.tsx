import type { ReactElement } from "react";
import { Chip } from "../../ui/chip.tsx";
import { Field } from "../../ui/field.tsx";
import { Notice } from "../../ui/notice.tsx";
import { When } from "../when.tsx";
import { BookmarkDialog } from "./bookmark-dialog.tsx";
import { Button, Card, type CardProps, type DialogProps, Facts } from "./card.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { RemovePhoneDialog } from "./remove-phone-dialog.tsx";
import { send } from "./send.ts";
import { NewCodes, SetUp } from "./set-up.tsx";

/** Enough to last a weekend without the phone. */
const FEW_CODES = 3;

function OwnAddressDialog({ overview: { own, settings }, onClose }: DialogProps): ReactElement {
  return (
    <PasswordDialog
      title="Your e-mail address"
      action="Save"
      onSubmit={(field) =>
        send("PUT", "/email", { password: field("password"), email: field("email").trim() || null })
      }
      onClose={onClose}
    >
      <Field
        label="E-mail address"
        name="email"
        type="email"
        maxLength={254}
        defaultValue={own.phone?.email ?? ""}
        help="One that you read on your phone. Leave it empty to use only the bookmark."
      />
      <Notice tone="warn">
        {!settings.mail && "No link is sent until a manager has set up E-mail on this page."}
      </Notice>
    </PasswordDialog>
  );
}

function NoPhone({ overview: { settings }, mayChange, open }: CardProps): ReactElement {
  const mayStart = mayChange || settings.officeHosts.length > 0;
  return (
    <Card
      title="Your phone"
      wide
      aside={<Chip look={{ title: "Not set up", tone: "warn", icon: "alert" }} />}
    >
      <p>
        A false copy of this site could steal your password. With a phone set up, that is not
        enough: at each sign-in you also photograph the browser, and the terminal checks its
        address.
      </p>
      {mayStart ? (
        <div className="actions">
          <Button look="primary" onClick={() => open(SetUp)}>
            Set up my phone
          </Button>
        </div>
      ) : (
        <p className="muted">Ask a manager to enter the office's address here first.</p>
      )}
    </Card>
  );
}

export function OwnPhoneCard(props: CardProps): ReactElement {
  const { overview, shop, open } = props;
  const { phone, recoveryCodesLeft: left } = overview.own;
  if (!phone) return <NoPhone {...props} />;
  const few = left === 1 ? "only one recovery code" : `only ${left} recovery codes`;
  const unsent = phone.email && !overview.settings.mail ? " (no mail server yet)" : "";
  return (
    <Card
      title="Your phone"
      wide
      aside={<Chip look={{ title: "Set up", tone: "good", icon: "check" }} />}
    >
      <Facts
        facts={{
          Since: <When atMs={phone.enrolledAtMs} shop={shop} />,
          "Links by e-mail to": (phone.email ?? "Nobody") + unsent,
          "Recovery codes left": left,
        }}
      />
      <Notice tone="warn">
        {left <= FEW_CODES &&
          `You have ${left === 0 ? "no recovery codes" : few} left. Get new ones, in case you lose your phone.`}
      </Notice>
      <div className="actions">
        <Button onClick={() => open(BookmarkDialog)}>Bookmark</Button>
        <Button onClick={() => open(NewCodes)}>New codes</Button>
        <Button onClick={() => open(OwnAddressDialog)}>E-mail address</Button>
        <Button onClick={() => open(SetUp)}>Replace phone</Button>
        <Button look="danger" label="Remove my phone" onClick={() => open(RemovePhoneDialog)}>
          Remove
        </Button>
      </div>
    </Card>
  );
}
