; listing: from z = 0, can the two updates of z_ij differ?
; sat refutes the claim, and unsat proves it.
; expected: sat
(set-logic QF_NRA)
(declare-const mu Real)
(declare-const epsilon Real)
(declare-const alpha Real)
(declare-const rho Real)
(declare-const y_i Real)
(declare-const y_j Real)
(assert (< 1 mu 2))
(assert (< 0 epsilon 1))
(assert (< 0 alpha 1))
(assert (< 0 rho 100))
(assert (distinct (+ (* (- 2) mu epsilon alpha rho y_j) (* 2 mu epsilon alpha rho y_i)) 0))
(check-sat)
