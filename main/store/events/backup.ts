export type BackupEvent = never;
