export interface ApiKeyTables {}
