import { type ReactElement, useEffect } from "react";
import { pageOfShop, useChainShop } from "../net/shop.ts";
import { loadSignIn, signIn, useSignIn } from "../net/sign-in.ts";
import { Brand } from "../ui/brand.tsx";
import { CredentialsForm } from "../ui/credentials-form.tsx";
import { Message } from "../ui/message.tsx";
import { NoManagerYet, ShopChoice } from "../ui/shop-choice.tsx";
import { WaitingScreen } from "../ui/sign-in/waiting-screen.tsx";
import { resumeWaiting } from "../ui/sign-in/waiting-store.ts";
import { Desk } from "./desk.tsx";
import "../ui/panels.css";
import "./office.css";

async function start(): Promise<void> {
  await loadSignIn();
  const { state } = useSignIn.getState();
  if (state?.status === "signed-in" && state.staff.role === "cashier") await resumeWaiting();
}

export function OfficePage(): ReactElement {
  const state = useSignIn((store) => store.state);
  const { shop } = useChainShop();
  useEffect(() => void start(), []);
  if (state?.status === "signed-in" && state.staff.role !== "cashier") return <Desk {...state} />;
  if (state?.status === "photo-needed") {
    return (
      <div className="office">
        <WaitingScreen signIn={state.signIn} />
      </div>
    );
  }
  return (
    <div className="office">
      <main className="gate">
        {state === null && <Message title="Connecting" tone="neutral" icon="spinner" />}
        {state?.status === "first-run" && (
          <section className="card">
            <Brand />
            <h1>This shop is not set up yet</h1>
            <ShopChoice />
            {shop?.maySetUp === false ? (
              <NoManagerYet id={shop.id} />
            ) : (
              <a className="button primary" href={pageOfShop("/cashier/")}>
                Set it up at the till
              </a>
            )}
          </section>
        )}
        {state && state.status !== "first-run" && (
          <section className="card">
            <Brand />
            <h1>Sign in to the office</h1>
            <ShopChoice />
            {state.status === "signed-in" && (
              <p>
                The office is for managers and auditors. Signing in here signs{" "}
                <bdi>{state.staff.name}</bdi> out of <a href={pageOfShop("/cashier/")}>the till</a>.
              </p>
            )}
            <CredentialsForm nameLabel="Name" action="Sign in" onSubmit={signIn} />
          </section>
        )}
      </main>
    </div>
  );
}
