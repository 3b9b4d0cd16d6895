// The syntax of a model. docs/language.md gives its meaning.
//
// An expression is a flat chain of operands, which frontend/precedence.cpp groups by the binding of its
// operators. A rule for each level would cost a dozen parse-tree nodes for every term of a long sum.
grammar Qbm;

// These words are not reserved. The lexer reads them as names, and parser.cpp marks them where no name can be.
tokens { SOFT, DECLARATION, SET_OPERATOR }

// The frontend calls this rule once for each statement, so that one run can report several errors.
statement
    : keyword=(SET | PARAM | GRAPH | LET | BINARY | SPIN | INTEGER | DECLARATION) declarator (',' declarator)* ';' # declaration
    | keyword=(MINIMIZE | MAXIMIZE) (NAME ':')? expression ';'                                       # objective
    | (CONSTRAINT | SOFT) (NAME? settings? ':')? expression clauses? ';'                                      # constraint
    ;

declarator : NAME ('[' indices=items ']')? (IN domain=chain)? ('=' value=expression)? settings? ;
settings   : WITH setting (',' setting)* ;
setting    : NAME '=' (BINARY | INTEGER | expression) ;

expression : chain (IF chain ELSE chain)* ;
chain      : operand (infix operand)* ;
infix
    : '=>' | OR | XOR | AND | '==' | '=' | '!=' | '<' | '<=' | '>' | '>=' | IN | NOT IN
    | '..' | '+' | '-' | '*' | '/' | '//' | '%' | '^' | '**' | SET_OPERATOR
    ;

operand
    : prefixes+=(NOT | '-' | '+')*
      ( literal=(NUMBER | STRING)
      | name=NAME ('.' member=NAME)? (open='[' items ']' | open='(' items? ')')?
      | open='(' items ')'
      | open='{' items? '}'
      | open='[' items? ']'
      )
    ;

items   : expression (clauses | (',' expression)* trailing=','?) ;
clauses : loop (loop | filter | nextLoop)* ;
nextLoop : ',' pattern IN chain ;
loop    : FOR pattern IN chain ;
filter  : IF chain ;
pattern : target (',' target)* ;
target  : NAME | '(' pattern ')' ;

SET        : 'set' ;
PARAM      : 'param' ;
GRAPH      : 'graph' ;
LET        : 'let' ;
BINARY     : 'binary' ;
SPIN       : 'spin' ;
INTEGER    : 'integer' ;
MINIMIZE   : 'minimize' ;
MAXIMIZE   : 'maximize' ;
CONSTRAINT : 'constraint' ;
WITH       : 'with' ;
FOR        : 'for' ;
IN         : 'in' ;
IF         : 'if' ;
ELSE       : 'else' ;
AND        : 'and' ;
OR         : 'or' ;
XOR        : 'xor' ;
NOT        : 'not' ;
SEMICOLON  : ';' ;

// Signs as they are pasted from a paper.
AT_MOST  : '<=' ;
AT_LEAST : '>=' ;
UNEQUAL  : '!=' ;
IMPLIES  : '=>' ;
MINUS    : '-' ;
TIMES    : '*' ;
PASTED_AT_MOST  : [\u2264\u2A7D] -> type(AT_MOST) ;
PASTED_AT_LEAST : [\u2265\u2A7E] -> type(AT_LEAST) ;
PASTED_UNEQUAL  : '\u2260' -> type(UNEQUAL) ;
PASTED_IMPLIES  : '\u21D2' -> type(IMPLIES) ;
PASTED_MINUS    : [\u2212\u2013] -> type(MINUS) ;
PASTED_TIMES    : [\u00D7\u00B7\u22C5] -> type(TIMES) ;
PASTED_IN       : '\u2208' -> type(IN) ;

NUMBER : ([0-9]+ ('.' [0-9]+)? | '.' [0-9]+) ([eE] [+-]? [0-9]+)? ;
STRING
    : '"' (~["\\\n] | '\\' ~'\n')* '"'
    | '\'' (~['\\\n] | '\\' ~'\n')* '\''
    | [\u201C\u201E] ~[\u201C\u201D\n]* [\u201C\u201D]
    | '\u2018' ~[\u2019\n]* '\u2019'
    ;
NAME : LETTER (LETTER | [0-9\u2080-\u209C])* ;

// Every script, less the blocks of punctuation and mathematical signs.
fragment LETTER
    : [a-zA-Z_\u00AA\u00B5\u00BA\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u037D\u037F-\u1FFF\u2100-\u214F\u2C00-\u2DFF]
    | [\u3005-\u3007\u3040-\uD7FF\uF900-\uFDFF\uFE70-\uFEFC\uFF21-\uFF3A\uFF41-\uFF5A\uFF66-\uFFDC\u{10000}-\u{3FFFF}]
    ;

COMMENT : '#' ~'\n'* -> skip ;
SPACE   : [ \t\n\f\u00A0\u2000-\u200B\u202F\u3000\uFEFF]+ -> skip ;
UNKNOWN : . ;
