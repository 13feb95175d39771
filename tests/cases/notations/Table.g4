grammar Table;

table : row (NEWLINE row)* EOF ;
row   : cells+=CELL (';' cells+=CELL)* { count++; } ;

/*
 * assert |w|_CELL = |w|_SEMI + |w|_NEWLINE + 1
 */
SEMI    : ';' ;
NEWLINE : '\r'? '\n' ;
CELL    : ~[;\r\n]+ ;
