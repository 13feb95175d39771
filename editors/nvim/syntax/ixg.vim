if exists('b:current_syntax')
  finish
endif

syntax match ixgNonterminal /\u[[:alnum:]_'₀-₉]*/
syntax match ixgAlternative /|/
syntax region ixgStack matchgroup=Delimiter start=/\[/ end=/\]\|$/ contains=parikhComment,parikhString
syntax match ixgRestriction /^\s*w\ze\%(\s\+\c\%(in\|not\)\>\|\s*[∈∉]\)/ nextgroup=parikhRegex skipwhite
runtime syntax/parikh.vim

highlight default link ixgAlternative Operator
highlight default link ixgNonterminal Type
highlight default link ixgRestriction Identifier
highlight default link ixgStack Special

let b:current_syntax = 'ixg'
