; lemma1: is there a lambda with |1 - lambda| >= 1?
; sat refutes the claim, and unsat proves it.
; expected: unsat
(set-logic QF_NRA)
(declare-const lambda_ Real)
(assert (< 1 lambda_ 2))
(assert (>= (+ (* (- 2) lambda_) (* 1 lambda_ lambda_)) 0))
(check-sat)
