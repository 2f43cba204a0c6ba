import type { Endpoint, Problem } from "../contract/settings.ts";
import type { TlsIdentity } from "../network/identity.ts";
import { type ProxySettings, VERIFIER_NAME } from "../network/proxy.ts";
import type { Hosts } from "../network/self-signed.ts";
import { cannotListen } from "./listener.ts";
import { MovableListener } from "./movable-listener.ts";
import { createPhoneListener } from "./phone-listener.ts";
import type { Moves, Places } from "./placement.ts";
import { createNetworkStaffListener } from "./staff-listener.ts";
import type { Terminal } from "./terminal.ts";

interface Ports {
  readonly phone: number;
  readonly staff: number;
}

const NO_MOVES: Moves = {
  phoneProblem: null,
  staffProblem: null,
  commit: () => undefined,
  abandon: () => undefined,
};

/** Both listeners where a proxy expects them, under its names. They never move. */
export class ProxyPlacement implements Places {
  readonly problems: readonly Problem[] = [];
  readonly hosts: Hosts = { needed: [VERIFIER_NAME], spare: [] };
  readonly certifiedHost: string = VERIFIER_NAME;
  readonly #proxy: ProxySettings;
  readonly #ports: Ports;
  readonly #phone: MovableListener;
  readonly #staff: MovableListener;

  constructor(terminal: () => Terminal, proxy: ProxySettings, ports: Ports) {
    const hosts = [new URL(proxy.publicUrl).hostname];
    this.#proxy = proxy;
    this.#ports = ports;
    this.#phone = new MovableListener((identity) => createPhoneListener(terminal(), identity));
    this.#staff = new MovableListener((identity) =>
      createNetworkStaffListener(terminal(), identity, () => hosts),
    );
  }

  get phone(): Endpoint {
    const { listen: address, phoneUrl: url } = this.#proxy;
    return { address, port: this.#phone.place?.port ?? this.#ports.phone, url };
  }

  get staff(): Endpoint {
    const { listen: address, publicUrl: url } = this.#proxy;
    return { address, port: this.#staff.place?.port ?? this.#ports.staff, url };
  }

  async open(identity: TlsIdentity): Promise<void> {
    const { listen } = this.#proxy;
    for (const [listener, port, option] of [
      [this.#phone, this.#ports.phone, "--phone-port"],
      [this.#staff, this.#ports.staff, "--network-port"],
    ] as const) {
      const move = await listener.prepare(listen, port, identity);
      if (move.failure) throw cannotListen(move.failure, listen, port, option, "--listen");
      move.commit();
    }
  }

  async prepare(): Promise<Moves> {
    return NO_MOVES;
  }

  serve(identityFor: (host: string) => TlsIdentity): void {
    for (const listener of [this.#phone, this.#staff]) listener.serve(identityFor(VERIFIER_NAME));
  }

  async close(): Promise<void> {
    await Promise.all([this.#phone.close(), this.#staff.close()]);
  }
}
