import { errorCode } from "../startup-error.ts";

/**
 * A broken connection; a server that is stopping, starting or full, or that has ended the session;
 * a standby that has not taken over yet.
 */
const SERVER_STATES = /^(08...|57P0[1235]|53300|25P03|25006)$/;
const CONNECTING = ["connect", "getaddrinfo"];
const BROKEN_SOCKET = /^E(CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH)$/;
/** The driver gives these no code. */
const DRIVER_WORDS =
  /^(Connection terminated|timeout (exceeded when trying to connect|expired)|Query read timeout|Client (has encountered a connection error|was closed))/;

/** Whether a query failed for want of the server, and not through any fault of its own. */
export function isDatabaseLost(error: unknown): boolean {
  if (error instanceof AggregateError) return error.errors.some(isDatabaseLost);
  if (!(error instanceof Error)) return false;
  const code = errorCode(error);
  // Nodemailer names the SMTP command in every error, also in those of its socket.
  if ("command" in error) return false;
  if ("syscall" in error)
    return CONNECTING.includes(String(error.syscall)) || BROKEN_SOCKET.test(code);
  return SERVER_STATES.test(code) || DRIVER_WORDS.test(error.message);
}
