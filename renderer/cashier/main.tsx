import { mount } from "../ui/mount.tsx";
import { CashierPage } from "./cashier-page.tsx";

mount(<CashierPage />);
