export interface LimitTables {}
