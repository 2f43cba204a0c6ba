import { createServer } from "node:net";
import type { Problem } from "../contract/settings.ts";
import { errorCode } from "../store/startup-error.ts";

export const DEFAULT_PORTS = { staff: 8470, phone: 8471, network: 8472 } as const;
export const LOOPBACK = "127.0.0.1";

/** Null if the port could be had, else the system's error code. It is let go at once. */
export function tryPort(host: string, port: number): Promise<string | null> {
  return new Promise((tried) => {
    const server = createServer((socket) => socket.destroy());
    server.once("error", (error) => tried(errorCode(error)));
    server.listen({ host, port }, () => server.close(() => tried(null)));
  });
}

export function portProblem(code: string, host: string, port: number): Problem {
  if (code === "EADDRINUSE") {
    return {
      code: "port-in-use",
      summary: `Port ${port} on ${host} is in use.`,
      remedy: "Stop the program that uses it, or choose another port.",
    };
  }
  return {
    code: "cannot-listen",
    summary: `The terminal cannot listen on ${host}, port ${port} (${code}).`,
    remedy:
      code === "EACCES"
        ? "Choose another port, above 1023."
        : "Check that this machine is connected and still has that address.",
  };
}
