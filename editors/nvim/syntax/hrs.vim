if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,192-255,'
syntax match hrsNonterminal /\<\u\k*/
syntax match hrsNumber /\<\d\+\>/
syntax match hrsSection /%\%(BEGIN\|END\)\%(G\|A\|ATA\|R\)\>/
syntax match hrsOperator /->\|=\|\/\\\|\\\//
syntax keyword hrsKeyword _fun _case _dcons

syntax match hrsCount /|w|\%(_\%({[^}]*}\|"[^"]*"\|\k\+\)\)\=/ contained
syntax keyword hrsClaimWord contained not and or implies iff in mod for every prefix suffix factor run
syntax region hrsAssertion matchgroup=hrsKeyword start=/\%(\%(^\|\/\*\)[ \t*]*\)\@<=assert\>/
      \ end=/\ze\*\/\|\ze\/\/\|$/ contained contains=hrsCount,hrsClaimWord,hrsNumber
syntax region hrsComment start=/\/\*/ end=/\*\// contains=hrsComment,hrsAssertion,@Spell
syntax sync fromstart

highlight default link hrsClaimWord Keyword
highlight default link hrsComment Comment
highlight default link hrsCount Identifier
highlight default link hrsKeyword Keyword
highlight default link hrsNonterminal Type
highlight default link hrsNumber Number
highlight default link hrsOperator Operator
highlight default link hrsSection PreProc

let b:current_syntax = 'hrs'
