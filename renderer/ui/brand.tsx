import type { ReactElement } from "react";
import logo from "./logo.svg";

export function Brand({ name = "Grainpass" }: { name?: string }): ReactElement {
  return (
    <div className="brand">
      <img src={logo} alt="" />
      <bdi>{name}</bdi>
    </div>
  );
}
