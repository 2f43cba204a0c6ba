import { type ReactElement, useEffect } from "react";
import type { SignInState } from "../../main/contract/terminal.ts";
import { useChainShop } from "../net/shop.ts";
import { loadSignIn, signIn, useSignIn } from "../net/sign-in.ts";
import { Brand } from "../ui/brand.tsx";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { moveOnWithEnter } from "../ui/fields.ts";
import { Message } from "../ui/message.tsx";
import { NoManagerYet, ShopChoice } from "../ui/shop-choice.tsx";
import { WaitingScreen } from "../ui/sign-in/waiting-screen.tsx";
import { catchScans } from "../ui/wedge/catch-scans.ts";
import { AuditorGate } from "./auditor-gate.tsx";
import { acceptKeyboardScan } from "./customer/customer-store.ts";
import { FirstRunForm } from "./first-run-form.tsx";
import { KeyboardButton } from "./keyboard/keyboard-button.tsx";
import { ScreenKeyboard } from "./keyboard/screen-keyboard.tsx";
import { Till } from "./till.tsx";
import "../ui/panels.css";
import "./cashier.css";
import "./stand-in.css";
import "./keyboard/keyboard.css";

function Gate({ state }: { state: SignInState | null }): ReactElement {
  const { shop } = useChainShop();
  if (state?.status === "photo-needed") {
    return (
      <div className="cashier">
        <WaitingScreen signIn={state.signIn} keyboardButton={<KeyboardButton />} />
      </div>
    );
  }
  const top = (
    <header>
      <Brand />
      <KeyboardButton />
    </header>
  );
  return (
    <div className="cashier">
      <main className="gate">
        {state === null && <Message title="Connecting" tone="neutral" icon="spinner" />}
        {state?.status === "first-run" && (
          <section className="card wide">
            {top}
            <h1>{shop?.maySetUp === false ? "This shop is not set up yet" : "Set up your shop"}</h1>
            <ShopChoice />
            {shop?.maySetUp === false ? <NoManagerYet id={shop.id} /> : <FirstRunForm />}
          </section>
        )}
        {state?.status === "signed-out" && (
          <section className="card">
            {top}
            <h1>Sign in</h1>
            <ShopChoice />
            <CredentialsForm nameLabel="Name" action="Sign in" onSubmit={signIn} />
          </section>
        )}
        {state?.status === "signed-in" && <AuditorGate />}
      </main>
    </div>
  );
}

export function CashierPage(): ReactElement {
  const state = useSignIn((store) => store.state);
  useEffect(() => {
    const page = new AbortController();
    catchScans(acceptKeyboardScan, page.signal);
    addEventListener("keydown", moveOnWithEnter, { capture: true, signal: page.signal });
    void loadSignIn();
    return () => page.abort();
  }, []);
  const signedIn = state?.status === "signed-in" ? state : null;
  return (
    <>
      {signedIn && signedIn.staff.role !== "auditor" ? (
        <Till shop={signedIn.shop} staff={signedIn.staff} />
      ) : (
        <Gate state={state} />
      )}
      <ScreenKeyboard locale={signedIn?.shop.locale} />
    </>
  );
}
