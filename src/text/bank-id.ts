/** What a bank may be called. */
export const BANK_ID = /^[A-Za-z0-9][A-Za-z0-9._:@-]{0,254}$/;
