import { mount } from "../ui/mount.tsx";
import { OfficePage } from "./office-page.tsx";

mount(<OfficePage />);
