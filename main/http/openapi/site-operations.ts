import { z } from "zod";
import { AFTER, type Operation, type Parameter } from "./operations.ts";

const ID: Parameter = { name: "id", in: "path", description: "The sign-in.", schema: z.string() };
const SIGN_IN = "/api/v1/site-sign-ins/{id}";

/** The routes for the server of the shop's web site, by operation id. */
export const SITE_OPERATIONS: Readonly<Record<string, Operation>> = {
  startSiteSignIn: {
    method: "post",
    path: "/api/v1/site-sign-ins",
    summary: "Ask a customer to confirm a sign-in to the web site by photo",
    description:
      "Call it once the password is right. It cancels any sign-in that still waits for this " +
      "customer. Only the key that started a sign-in can read it.",
    body: "StartSiteSignIn",
    reply: "SiteSignIn",
    createdHeaders: { Location: "The sign-in's path." },
    errors: ["unknown-account", "no-site-hosts"],
  },
  getSiteSignIn: {
    method: "get",
    path: SIGN_IN,
    summary: "Read a sign-in, or wait for its next change",
    description: "Poll while the state is waiting. Let the browser in only if it is approved.",
    parameters: [ID, AFTER],
    reply: "SiteSignIn",
    errors: ["unknown-sign-in"],
  },
  getSiteSignInCode: {
    method: "get",
    path: `${SIGN_IN}/code.png`,
    summary: "Get a sign-in's QR code",
    description: "Show it only to the browser whose session gave the password.",
    parameters: [ID],
    reply: "png",
    errors: ["unknown-sign-in", "no-code"],
  },
  cancelSiteSignIn: {
    method: "post",
    path: `${SIGN_IN}/cancel`,
    summary: "Cancel a sign-in",
    description: "A sign-in that had ended stays as it was.",
    parameters: [ID],
    reply: "SiteSignIn",
    errors: ["unknown-sign-in"],
  },
};
