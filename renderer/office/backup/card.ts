import type { BackupOverview } from "../../../main/contract/backup.ts";
import type { SectionProps } from "../section.ts";

export interface CardProps extends Pick<SectionProps, "shop" | "mayChange"> {
  readonly overview: BackupOverview;
  reload(): void;
}
