//! Hands certificates to the checker.

use crate::certificate::{self, Certificate, CertificateFile};
use crate::exact::Rational;
use crate::failure::{Failure, Result};
use crate::input::json;
use crate::prove::class;
use crate::report::verify::{Verified, VerifyReport};
use crate::request;
use crate::request::rules::Given;
use crate::session::Session;
use a2dmm_checker::internal::{LocalCost, applies, is_about};
use a2dmm_solver::{Graph, Setting};
use std::path::{Path, PathBuf};

/// What the user says that the certificates are about.
struct Own {
    problem: Option<(Graph, Vec<LocalCost>)>,
    setting: Option<Setting<Rational>>,
    described: Option<String>,
}

impl Own {
    fn of(request: &request::Verify, session: &Session) -> Result<Self> {
        let (problem, here, mut described) = (&request.problem, Path::new(""), Vec::new());
        problem.check()?;
        let problem = if problem.names_costs() {
            let read = problem.read(session, here)?;
            described.push(read.summary.to_string());
            class::measured(&*read.costs, &read.origin)?;
            Some((read.network.graph, class::exact_costs(&*read.costs, &read.origin)))
        } else if problem.is_given() {
            described.push(format!("the graph {}", problem.network.name()));
            Some((problem.network.load(session, here)?.graph, Vec::new()))
        } else {
            None
        };
        let setting =
            (!Given::of(&request.setting).words().is_empty()).then(|| request.setting.one(session)).transpose()?;
        described.extend(setting.as_ref().map(|_| "the given parameters".into()));
        Ok(Self { problem, setting, described: (!described.is_empty()).then(|| described.join(", and ")) })
    }

    fn check(&self, certificate: &Certificate) -> Result<(), String> {
        self.problem.iter().try_for_each(|(graph, costs)| applies(certificate, graph, costs))?;
        self.setting.iter().try_for_each(|setting| is_about(certificate, setting))
    }
}

/// Checks certificates in exact arithmetic.
pub fn verify(request: &request::Verify, session: &mut Session) -> Result<VerifyReport> {
    if request.files.is_empty() {
        return Err(Failure::input("name at least one certificate"));
    }
    let own = Own::of(request, session)?;
    let verify = |path: &PathBuf| {
        session.begin(&format!("checking {}", path.display()))?;
        let stored: CertificateFile = json::read(path, session, "certificate", certificate::VERSION)?;
        let (valid, statement, rests_on) =
            match own.check(&stored.certificate).and_then(|()| a2dmm_checker::check(&stored.certificate)) {
                Ok(checked) => (true, checked.statement, checked.rests_on.iter().map(ToString::to_string).collect()),
                Err(cause) => (false, cause, Vec::new()),
            };
        Ok(Verified {
            file: path.display().to_string(),
            matches: own.described.clone().filter(|_| valid),
            valid,
            statement,
            rests_on,
        })
    };
    let results: Vec<Verified> = request.files.iter().map(verify).collect::<Result<_>>()?;
    Ok(VerifyReport { valid: results.iter().all(|result| result.valid), results })
}
