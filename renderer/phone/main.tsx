import { mount } from "../ui/mount.tsx";
import { PhonePage } from "./phone-page.tsx";

mount(<PhonePage />);
