; special-case: can line 6 of Algorithm 2 give another y than line 4 of Algorithm 1?
; sat refutes the claim, and unsat proves it.
; expected: sat
(set-logic QF_NRA)
(declare-const lambda_ Real)
(declare-const y Real)
(declare-const y_bar Real)
(assert (< 1 lambda_ 2))
(assert (distinct (+ (* (- 1) y_bar) (* 1 y) (* 1 lambda_ y_bar) (* (- 1) lambda_ y)) 0))
(check-sat)
