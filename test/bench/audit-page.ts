export async function benchAuditPage(_scratch: string): Promise<void> {}
