export type AuditIndexTables = Record<never, never>;
