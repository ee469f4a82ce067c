/** An API key. Its secret is never stored. */
export interface ApiKeyRow {
  id: string;
  sha256: string;
  principal: string;
  /** A JSON array of bank ids and patterns. */
  banks: string;
  /** A JSON array of permissions. */
  permissions: string;
  name: string;
  created_at: number;
  expires_at: number | null;
  revoked_at: number | null;
}

export interface ApiKeyTables {
  api_keys: ApiKeyRow;
}
