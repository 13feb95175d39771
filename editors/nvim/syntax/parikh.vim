" What ixg.vim and weq.vim share. It is read last, so its items win over theirs.
" The server's semantic tokens refine this: only they know how `aSb` is split.

syntax match parikhEmpty /[εϵǫλ]\|\c\<eps\%(ilon\)\=\>/
syntax match parikhString /"\%([^"\\]\|\\.\)*"\=/
syntax match parikhArrow /->\|→\|::=\|↦/
syntax match parikhNumber /\<\d\+/ contained
syntax match parikhRelation /[<>!=]=\=\|[≤≥≠≡]/ contained
syntax cluster parikhText contains=parikhComment,parikhString,parikhEmpty

syntax match parikhRegexOperator /[|&*+?.]\|\^\d\+/ contained
syntax region parikhRegex matchgroup=parikhKeyword start=/\c\<\%(not\s\+\)\=in\>\|[∈∉]/ end=/$/
      \ contained contains=@parikhText,parikhRegexOperator

" A line with an arrow is a rule, whatever word it begins with.
syntax region parikhDeclaration matchgroup=parikhKeyword
      \ start=/\c^\s*\%(terminals\|indices\|start\|linear\|alphabet\|variables\)\>\%(\%(\/\/\@!\|[^/"]\)*\%(->\|→\|::=\)\)\@!/
      \ end=/$/ contains=@parikhText

syntax match parikhCount /|[^| ]\+|\%(_\%({[^}]*}\|"[^"]*"\|\k\+\)\)\=/ contained
syntax match parikhCall /\<\k\+\ze(/ contained
syntax match parikhModulus /\c\<mod\>/ contained
syntax match parikhConnective /\c\<\%(not\|and\|or\|implies\|iff\)\>\|[¬∧∨⇒⇔↔]/ contained
syntax match parikhScope /\c\<for\s\+every\>\%(\s\+\%(prefix\|suffix\|factor\|run\|word\s\+of\)\>\)\=\|\<is\s\+nested\s\+by\>/ contained
" In a claim, a regular expression ends at the next connective.
syntax region parikhClaimRegex matchgroup=parikhKeyword start=/\c\<\%(not\s\+\)\=in\>\|[∈∉]/
      \ end=/\c\ze\%(\<\%(and\|or\|implies\|iff\|for\s\+every\)\>\|[∧∨⇒⇔↔]\)\|$/
      \ contained contains=@parikhText,parikhRegexOperator,parikhLanguage
syntax match parikhLanguage /\<L\ze\s*\%($\|\/\/\)/ contained
syntax cluster parikhClaim contains=parikhConnective,parikhScope,parikhClaimRegex
syntax region parikhAssertion matchgroup=parikhKeyword
      \ start=/\c^\s*assert\>\%(\%(\/\/\@!\|[^/"]\)*\%(->\|→\|::=\)\)\@!/ end=/$/
      \ contains=@parikhText,@parikhClaim,parikhCount,parikhCall,parikhModulus,parikhNumber,parikhRelation

syntax match parikhCounter /\c^\s*counter\ze\s\+\k\+\s*[{=]/ nextgroup=parikhCounterName skipwhite
syntax match parikhCounterName /\k\+/ contained nextgroup=parikhTransducer,parikhFormula skipwhite
syntax match parikhTransducerWord /\c\<\%(start\|final\|on\|add\)\>/ contained
syntax region parikhTransducer start=/{/ end=/}/
      \ contained contains=@parikhText,parikhTransducerWord,parikhArrow,parikhNumber
syntax keyword parikhLogicWord contained positions where exists forall not and or implies iff in first last
syntax cluster parikhLogic contains=@parikhText,parikhLogicWord,parikhNumber,parikhRelation,parikhGroup
syntax region parikhGroup start=/(/ end=/)\|\c^\ze\s*\%(assert\|counter\)\>/ contained contains=@parikhLogic
syntax region parikhFormula start=/=/ end=/$/ contained contains=@parikhLogic

syntax match parikhComment /\/\/.*\|^\s*[#%].*/ contains=@Spell
syntax sync minlines=200

highlight default link parikhArrow Operator
highlight default link parikhCall Function
highlight default link parikhComment Comment
highlight default link parikhConnective Keyword
highlight default link parikhCount Identifier
highlight default link parikhCounter Keyword
highlight default link parikhCounterName Function
highlight default link parikhEmpty Constant
highlight default link parikhKeyword Keyword
highlight default link parikhLanguage Constant
highlight default link parikhLogicWord Keyword
highlight default link parikhModulus Keyword
highlight default link parikhNumber Number
highlight default link parikhRegexOperator Operator
highlight default link parikhRelation Operator
highlight default link parikhScope Keyword
highlight default link parikhString String
highlight default link parikhTransducerWord Keyword
