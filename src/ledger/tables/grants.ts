export interface GrantTables {}
