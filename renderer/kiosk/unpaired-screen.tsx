import { type ReactElement, useEffect } from "react";
import type { PAIRING_CODE_DIGITS } from "../../main/contract/team.ts";
import type { SignInPage } from "../../main/contract/terminal.ts";
import { request } from "../net/request.ts";
import { useChainShop } from "../net/shop.ts";
import { Notice } from "../ui/notice.tsx";
import { ShopChoice } from "../ui/shop-choice.tsx";
import { Title } from "../ui/title.tsx";
import { useAction } from "../ui/use-action.ts";
import { pairByCode } from "./kiosk-store.ts";
import { PinPad } from "./pin-pad.tsx";

const DIGITS: typeof PAIRING_CODE_DIGITS = 8;

const SHOP_AGAIN_MS = 5_000;

/** Unless its link names a shop, a kiosk goes with the cashier's window, which may change to another. */
function followShop(): () => void {
  async function load(): Promise<void> {
    const reply = await request<SignInPage>("GET", "/api/v1/sign-in");
    if (reply.ok && !reply.value.chainShop) clearInterval(timer);
    else if (reply.ok) useChainShop.setState({ shop: reply.value.chainShop });
  }
  const timer = setInterval(load, SHOP_AGAIN_MS);
  void load();
  return () => clearInterval(timer);
}

export function UnpairedScreen({ revoked }: { revoked: boolean }): ReactElement {
  const { busy, error, run } = useAction();
  useEffect(followShop, []);
  return (
    <div className="split">
      <div className="pairing">
        <Title>This till is not open yet</Title>
        <ShopChoice />
        <p className="muted">
          {revoked
            ? "Staff: a manager has revoked this screen."
            : "Staff: if the cashier's screen is on this computer, sign in there. This one then starts by itself."}
        </p>
        <p className="muted">
          {revoked ? "To use it again" : "Otherwise"}, enter a pairing code. A manager gets one in
          the office, under Lanes and tills.
        </p>
        <Notice>{error}</Notice>
      </div>
      <PinPad busy={busy} codeDigits={DIGITS} onEnter={(code) => run(() => pairByCode(code))} />
    </div>
  );
}
