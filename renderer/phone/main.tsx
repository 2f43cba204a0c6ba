import { BOOKMARK_PATH } from "../net/limits.ts";
import { mount } from "../ui/mount.tsx";
import { PhonePage } from "./phone-page.tsx";
import { PlainScreen } from "./plain-screen.tsx";

const NOT_LOADED = (
  <main className="phone">
    <PlainScreen
      title="This page did not load"
      tone="warn"
      icon="alert"
      advice="Check your connection, then reload."
    />
  </main>
);

// A customer in a queue does not wait for the sign-in's code.
if (location.pathname === BOOKMARK_PATH || location.pathname.startsWith("/p/")) {
  import("./sign-in/sign-in-page.tsx").then(
    ({ SignInPage }) => mount(<SignInPage />),
    () => mount(NOT_LOADED),
  );
} else mount(<PhonePage />);
