if exists('b:current_syntax')
  finish
endif

syntax match ixgNonterminal /\u[[:alnum:]_'₀-₉]*/
syntax match ixgAlternative /|/
syntax region ixgStack matchgroup=Delimiter start=/\[/ end=/\]\|$/ contains=parikhComment,parikhString
syntax match ixgRestriction /^\s*w\ze\%(\s\+\c\%(in\|not\)\>\|\s*[∈∉]\)/ nextgroup=parikhRegex skipwhite
syntax match ixgSystem /\c^\s*\%(axiom\|table\|control\|constants\|rules\|angle\)\>\%(\s*\%(->\|→\|::=\|\[\S*\s*->\)\)\@!/
runtime syntax/parikh.vim

highlight default link ixgAlternative Operator
highlight default link ixgNonterminal Type
highlight default link ixgRestriction Identifier
highlight default link ixgStack Special
highlight default link ixgSystem Keyword

let b:current_syntax = 'ixg'
