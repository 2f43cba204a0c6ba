import { mount } from "../ui/mount.tsx";
import { KioskPage } from "./kiosk-page.tsx";

mount(<KioskPage />);
