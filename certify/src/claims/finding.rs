//! How a finding is made. These constructors keep proofs, searches and measurements apart.

use super::inquiry::Inquiry;
use crate::certificate::Certificate;
use crate::failure::Result;
use crate::report::claims::{Finding, Measurements, Verdict};

impl Finding {
    fn new(verdict: Verdict, summary: String) -> Self {
        Self {
            verdict,
            summary,
            certificate: None,
            supplements: Vec::new(),
            cases: None,
            picture: None,
            measurements: None,
        }
    }

    /// The checker must accept the certificate, and its kind decides between proved and refuted.
    pub(crate) fn certified(
        inquiry: &mut Inquiry,
        name: &str,
        certificate: Certificate,
        summary: String,
    ) -> Result<Self> {
        let proves = matches!(
            certificate,
            Certificate::BoxProof { .. } | Certificate::IdentityProof { .. }
        );
        let certificate = inquiry.session.certify(name, certificate)?;
        Ok(Self {
            certificate,
            ..Self::new(
                if proves {
                    Verdict::Proved
                } else {
                    Verdict::Refuted
                },
                summary,
            )
        })
    }

    pub(crate) fn not_refuted(cases: u32) -> Self {
        Self::new(
            Verdict::NotRefuted,
            format!("No counterexample among {cases} cases, and no proof."),
        )
        .after(cases)
    }

    pub(crate) fn measured(seen: bool, summary: String, measurements: Measurements) -> Self {
        Self {
            measurements: Some(measurements),
            ..Self::new(Verdict::measured(seen), summary)
        }
    }

    pub(crate) fn after(self, cases: u32) -> Self {
        Self {
            cases: Some(cases),
            ..self
        }
    }
}
