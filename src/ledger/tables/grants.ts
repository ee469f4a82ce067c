/** A grant made at run time. */
export interface GrantRow {
  /** `bank_id`, or `*` if that is a pattern, so that one look-up finds all that could match. */
  bank_key: string;
  /** The same for `principal`. */
  principal_key: string;
  id: string;
  bank_id: string;
  principal: string;
  /** Separated by commas. */
  permissions: string;
  created_at: number;
  created_by: string;
}

export interface GrantTables {
  grants: GrantRow;
}
