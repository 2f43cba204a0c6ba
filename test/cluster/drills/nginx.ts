import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ensureSelfSigned } from "../../../main/network/self-signed.ts";
import { NGINX } from "../../support/requirements.ts";

const EXAMPLE = join(import.meta.dirname, "../../../packaging/nginx");

export interface Ports {
  readonly staff: number;
  readonly phone: number;
}

export interface Logged {
  readonly method: string;
  readonly route: string;
  readonly status: number;
  /** The verifiers that nginx tried, in order. */
  readonly tried: readonly number[];
}

export interface Nginx {
  /** What its callers have to trust, in PEM. */
  readonly certificate: string;
  requests(): Logged[];
  /** Both logs, whole. */
  logs(): string;
  close(): Promise<void>;
}

/** Fails if the example no longer has what is to be replaced. */
async function adapt(name: string, folder: string, changes: [RegExp, string][]): Promise<void> {
  let text = await readFile(join(EXAMPLE, name), "utf8");
  for (const [old, replacement] of changes) {
    if (!text.match(old)) throw new Error(`${name} has no ${old}.`);
    text = text.replace(old, replacement);
  }
  await writeFile(join(folder, name), text);
}

/** The shipped example on loopback, with other addresses and paths. `trusted` are the verifiers' certificates. */
export async function startNginx(
  folder: string,
  own: Ports,
  verifiers: readonly Ports[],
  trusted: readonly string[],
): Promise<Nginx> {
  const hosts = { needed: ["127.0.0.1"], spare: [] };
  const { identity } = await ensureSelfSigned(folder, hosts, Date.now(), () => undefined);
  await writeFile(join(folder, "fullchain.pem"), identity.cert);
  await writeFile(join(folder, "privkey.pem"), identity.key);
  await writeFile(join(folder, "verifiers.pem"), trusted.join(""));
  await adapt("grainpass.conf", folder, [
    [/10\.0\.0\.11:8472/, `127.0.0.1:${verifiers[0].staff}`],
    [/10\.0\.0\.12:8472/, `127.0.0.1:${verifiers[1].staff}`],
    [/10\.0\.0\.11:8471/, `127.0.0.1:${verifiers[0].phone}`],
    [/10\.0\.0\.12:8471/, `127.0.0.1:${verifiers[1].phone}`],
    [/listen 443/, `listen 127.0.0.1:${own.staff}`],
    [/listen 443/, `listen 127.0.0.1:${own.phone}`],
    [/\/etc\/(ssl\/grainpass|nginx\/snippets)/g, folder],
  ]);
  await adapt("grainpass-proxy.conf", folder, [
    [/\/etc\/ssl\/grainpass|\/var\/log\/nginx/g, folder],
  ]);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${join(folder, kind)};`,
  );
  const pidFile = join(folder, "pid");
  await writeFile(
    join(folder, "nginx.conf"),
    `daemon off; worker_processes 2; pid ${pidFile}; events {}
    http { access_log off; ${temporary.join(" ")} include ${join(folder, "grainpass.conf")}; }`,
  );
  const child = spawn(NGINX, ["-p", folder, "-c", join(folder, "nginx.conf"), "-e", "stderr"], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  let complaints = "";
  child.stderr.on("data", (text) => {
    complaints += text;
  });
  const exited = once(child, "exit");
  const stop = (): boolean => child.kill("SIGTERM");
  process.once("exit", stop);
  // It writes this once it listens.
  while (!existsSync(pidFile)) {
    if (child.exitCode !== null) throw new Error(`nginx did not start: ${complaints}`);
    await sleep(20);
  }
  const read = (name: string): string => readFileSync(join(folder, name), "utf8");
  const verifierAt = (port: number): number =>
    verifiers.findIndex(({ staff, phone }) => port === staff || port === phone);
  return {
    certificate: identity.cert,
    requests: () =>
      [...read("grainpass.log").matchAll(/^\S+ \S+ (\S+) (\S+) (\d+) \S+ "(.*?)"/gm)].map(
        ([, method, route, status, addresses]) => ({
          method,
          route,
          status: Number(status),
          tried: [...addresses.matchAll(/:(\d+)/g)].map(([, port]) => verifierAt(Number(port))),
        }),
      ),
    logs: () => read("grainpass.log") + read("grainpass-error.log") + complaints,
    async close(): Promise<void> {
      process.off("exit", stop);
      stop();
      await exited;
    },
  };
}
