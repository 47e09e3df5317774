; lemma2-repaired: is there an eigenvalue, with real part re, of squared modulus >= 1?
; sat refutes the claim, and unsat proves it.
; expected: unsat
(set-logic QF_NRA)
(declare-const mu Real)
(declare-const epsilon Real)
(declare-const alpha Real)
(declare-const re Real)
(declare-const modulus2 Real)
(assert (< 1 mu 2))
(assert (< 0 epsilon 1))
(assert (< 0 alpha 1))
(assert (or (and (= (+ (* 1 modulus2) (* (- 1) re re)) 0) (= (+ (- 1) (* 1 re re) (* 1 mu) (* (- 1) mu re) (* 2 mu epsilon alpha re)) 0))
            (and (> (+ (* 1 modulus2) (* (- 1) re re)) 0) (= (+ (- 1) (* (- 1) modulus2) (* 1 mu)) 0) (= (+ (* 2 re) (* (- 1) mu) (* 2 mu epsilon alpha)) 0))
            (and (= (+ (* 1 modulus2) (* (- 1) re re)) 0) (= (+ 1 (* 1 re) (* (- 1) mu)) 0))
            (and (> (+ (* 1 modulus2) (* (- 1) re re)) 0) (= (+ 1 (* (- 1) mu)) 0) (= 1 0))))
(assert (>= (+ (- 1) (* 1 modulus2)) 0))
(check-sat)
