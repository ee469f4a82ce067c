/** How much of one limit a bank has used. It outlives the bank, so that deleting one resets nothing. */
export interface MeterRow {
  bank_id: string;
  /** The limit's key. A quota's is followed by its day. */
  name: string;
  used: number;
  /** When `used` was reckoned. */
  created_at: number;
}

export interface LimitTables {
  meters: MeterRow;
}
