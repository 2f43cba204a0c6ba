export { lanAddress } from "../network/interfaces.ts";
