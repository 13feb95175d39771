; For `parikh solve`: x must be (ab)^n a, so its length is odd.
(set-logic QF_SLIA)
(declare-const x String)
(declare-const n Int)
(assert (= (str.++ "ab" x) (str.++ x "ba")))
(push 1)
(assert (= (str.len x) (* 2 n)))
(check-sat) ; unsat
(pop 1)
(assert (> (str.len x) 4))
(check-sat) ; sat
(get-model)
