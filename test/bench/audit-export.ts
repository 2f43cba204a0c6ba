export async function benchAuditExport(_scratch: string): Promise<void> {}
