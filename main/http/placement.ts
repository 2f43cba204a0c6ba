import type { Endpoint, NetworkSetting, Problem } from "../contract/settings.ts";
import { hostOf, httpsOrigin } from "../network/host-name.ts";
import type { TlsIdentity } from "../network/identity.ts";
import type { Plan } from "../network/plan.ts";
import { LOOPBACK, portProblem } from "../network/ports.ts";
import type { Hosts } from "../network/self-signed.ts";
import { cannotListen } from "./listener.ts";
import { MovableListener, type Place } from "./movable-listener.ts";
import { createPhoneListener } from "./phone-listener.ts";
import { createNetworkStaffListener } from "./staff-listener.ts";
import type { Terminal } from "./terminal.ts";

/** Both listeners, open at their new places and still at their old ones. */
export interface Moves extends Pick<Plan, "phoneProblem" | "staffProblem"> {
  commit(): void;
  abandon(): void;
}

function endpoint({ address, port }: Place, host: string): Endpoint {
  return { address, port, url: httpsOrigin(host, port) };
}

/** Where the two listeners on the network are, and under which names. */
export interface Places {
  readonly phone: Endpoint;
  readonly staff: Endpoint | null;
  readonly problems: readonly Problem[];
  /** For the self-signed certificate. */
  readonly hosts: Hosts;
  /** What a certificate of the operator's own must name. */
  readonly certifiedHost: string;
  /** Rejects with a `StartupError` over what only a flag can put right. */
  open(identity: TlsIdentity, hostIsFixed: boolean): Promise<void>;
  prepare(plan: Plan, setting: NetworkSetting, identity: TlsIdentity): Promise<Moves>;
  serve(identityFor: (host: string) => TlsIdentity): void;
  close(): Promise<void>;
}

/** On the shop's network, where they follow the setting and the machine's addresses. */
export class Placement implements Places {
  readonly #phone: MovableListener;
  readonly #staff: MovableListener;
  #phonePlace: Place;
  #hostName: string | null;
  #problems: readonly Problem[] = [];

  constructor(terminal: () => Terminal, host: string, port: number, hostName: string | null) {
    this.#phone = new MovableListener((identity) => createPhoneListener(terminal(), identity));
    this.#staff = new MovableListener((identity) =>
      createNetworkStaffListener(terminal(), identity, () => this.#staffHosts()),
    );
    this.#phonePlace = { host, address: host, port };
    this.#hostName = hostName;
  }

  get phone(): Endpoint {
    return endpoint(this.#phonePlace, this.#hostName ?? this.#phonePlace.host);
  }

  get staff(): Endpoint | null {
    const { place } = this.#staff;
    // The host name leads to the phones' address, and so not to another interface.
    const name = place?.address === this.#phonePlace.address ? hostOf(this.phone.url) : null;
    return place && endpoint(place, name ?? place.host);
  }

  get problems(): readonly Problem[] {
    return this.#problems;
  }

  /** Loopback is named too, so that a cable pulled for a moment does not cost the certificate. */
  get hosts(): Hosts {
    const open = this.staff ? [this.phone, this.staff] : [this.phone];
    return {
      needed: open.map(({ url }) => hostOf(url)),
      spare: [...open.map(({ address }) => address), LOOPBACK],
    };
  }

  get certifiedHost(): string {
    return hostOf(this.phone.url);
  }

  #staffHosts(): string[] {
    const { staff } = this;
    if (!staff) return [];
    return [staff.url, httpsOrigin(staff.address, staff.port)].map((url) => new URL(url).hostname);
  }

  /** Only the phones' listener. The other follows with the first `prepare`. */
  async open(identity: TlsIdentity, hostIsFixed: boolean): Promise<void> {
    const { host, port } = this.#phonePlace;
    let move = await this.#phone.prepare(host, port, identity);
    // An address that is only just coming or going cannot be bound.
    if (move.failure === "EADDRNOTAVAIL" && !hostIsFixed)
      move = await this.#phone.prepare(LOOPBACK, port, identity);
    if (move.failure) throw cannotListen(move.failure, host, port, "--phone-port");
    move.commit();
    this.#phonePlace = this.#phone.place ?? this.#phonePlace;
  }

  async prepare(
    plan: Plan,
    { hostName, staffPort }: Pick<NetworkSetting, "hostName" | "staffPort">,
    identity: TlsIdentity,
  ): Promise<Moves> {
    const { phoneAddress, staffAddress } = plan;
    const { port } = this.#phonePlace;
    const phone = await this.#phone.prepare(phoneAddress, port, identity);
    const staff = await this.#staff.prepare(staffAddress, staffPort, identity);
    const phoneProblem = phone.failure
      ? portProblem(phone.failure, phoneAddress, port)
      : plan.phoneProblem;
    const staffProblem =
      staff.failure && staffAddress
        ? portProblem(staff.failure, staffAddress, staffPort)
        : plan.staffProblem;
    return {
      phoneProblem,
      staffProblem,
      commit: (): void => {
        phone.commit();
        // Phones may stay at their old address, but the staff routes are only where they belong.
        if (staff.failure) void this.#staff.close();
        else staff.commit();
        this.#phonePlace = this.#phone.place ?? this.#phonePlace;
        this.#hostName = hostName;
        this.#problems = [phoneProblem, staffProblem].filter((problem) => problem !== null);
      },
      abandon(): void {
        phone.abandon();
        staff.abandon();
      },
    };
  }

  serve(identityFor: (host: string) => TlsIdentity): void {
    const { phone, staff } = this;
    this.#phone.serve(identityFor(hostOf(phone.url)));
    if (staff) this.#staff.serve(identityFor(hostOf(staff.url)));
  }

  async close(): Promise<void> {
    await Promise.all([this.#phone.close(), this.#staff.close()]);
  }
}
