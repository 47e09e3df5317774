//! A rate that the checker has confirmed, and the search for the lowest one.

use super::statement::round_up;
use crate::certificate::{Certificate, Lyapunov, Steps};
use crate::exact::Rational;

pub struct Proof {
    pub rate: Rational,
    pub certificate: Certificate,
    /// What the checker says that it shows.
    pub statement: String,
}

impl Proof {
    /// A number of steps that the checker rejects is left out, since the rate may still hold.
    pub fn checked(rate: Rational, mut certificate: Certificate) -> Option<Self> {
        if let Ok(checked) = a2dmm_checker::check(&certificate) {
            return Some(Self {
                rate,
                certificate,
                statement: checked.statement,
            });
        }
        let (Certificate::Guarantee { lyapunov, .. }
        | Certificate::FaultyGuarantee { lyapunov, .. }) = &mut certificate
        else {
            return None;
        };
        lyapunov.steps.take()?;
        Self::checked(rate, certificate)
    }

    /// Unless it comes from the ends of a spectrum.
    pub fn lyapunov(&self) -> Option<&Lyapunov> {
        match &self.certificate {
            Certificate::Guarantee { lyapunov, .. }
            | Certificate::FaultyGuarantee { lyapunov, .. } => Some(lyapunov),
            _ => None,
        }
    }

    pub fn steps(&self) -> Option<&Steps> {
        self.lyapunov()?.steps.as_ref()
    }
}

/// A power of ten, from a million, that resolves the gap between a rate and 1 into a thousand parts
/// or more.
pub fn parts(rate: f64) -> u64 {
    10u64.pow((3.0 - (1.0 - rate).log10()).ceil().clamp(6.0, 15.0) as u32)
}

/// The first rate above `estimate`, by each of these shares of its gap to 1, for which `attempt`
/// gives a certificate that holds.
pub fn above(
    estimate: f64,
    shares: &[f64],
    attempt: impl Fn(&Rational) -> Option<Certificate>,
) -> Option<Proof> {
    let rates = shares
        .iter()
        .map(|share| round_up(estimate + share * (1.0 - estimate), 10 * parts(estimate)));
    rates
        .filter(|rate| estimate < 1.0 && *rate < Rational::ONE)
        .find_map(|rate| Proof::checked(rate.clone(), attempt(&rate)?))
}

/// A multiplier β near `share`·r², with few digits.
pub fn multiplier(share: f64, rate: &Rational) -> Rational {
    Rational::from_parts(
        (super::statement::round_down(share, 1024) * rate * rate * Rational::from(1024)).floor(),
        1024u16.into(),
    )
}
