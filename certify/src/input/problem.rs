//! From the options that name a problem to the problem, validated once.

use super::costs::{DEFAULT_COSTS, Origin};
use super::frame::Frames;
use super::loaded::{Loaded, Read};
use super::parts::Parts;
use super::penalty::Stated;
use super::variables::Variables;
use crate::failure::{Failure, Result};
use crate::parsed::{Data, NamedGraph, Parsed};
use crate::report::ProblemSummary;
use crate::request::rules::Given;
use crate::request::{self, Loss};
use crate::session::Session;
use a2dmm_solver::internal::check_regularization;
use a2dmm_solver::{Scalar, SmoothCosts};
use std::path::Path;

/// An eigenvalue below this share of the largest is zero, to rounding.
const SINGULAR: f64 = 1e-14;

fn variables(costs: &dyn SmoothCosts, origin: &Origin, data: Option<&Data>) -> Variables {
    match data {
        Some(data) => Variables::of_data(data),
        None => Variables::numbered(costs.dimension(), matches!(origin, Origin::Rows { .. })),
    }
}

fn all_nodes(network: &NamedGraph) -> Result<Vec<usize>> {
    Ok((0..network.graph.nodes()).collect())
}

/// A problem whose inputs have been read and checked.
pub struct ReadOnce {
    /// For [`Session::parsed`].
    pub parsed: Parsed,
    /// What they hold.
    pub summary: ProblemSummary,
    /// The options of the penalty, with a problem file's own. Each later request needs them.
    pub penalty: Stated,
}

/// Reads and checks a problem's inputs. Nothing is solved or analysed.
pub fn read_once(
    request: &request::Problem,
    frames: &Frames,
    session: &Session,
) -> Result<ReadOnce> {
    request.check()?;
    let Parts {
        network,
        typed,
        data,
        penalty,
        held,
    } = request.parts(frames, session, Path::new(""), all_nodes)?;
    let summary = match &data {
        Some(data) => {
            // The costs on data are not built, which takes long. Only their regularization could be
            // wrong.
            check_regularization(request.regularization().float())?;
            penalty.on(&Variables::of_data(data), session)?;
            let is_quadratic = request.loss == Some(Loss::LeastSquares);
            network.summary(
                request.name(Some(data)),
                data.features.len() + 1,
                is_quadratic,
            )
        }
        None if request.names_costs() => {
            let (costs, origin) = request.costs(&network, typed.clone(), None, &held, session)?;
            penalty.on(&variables(&*costs, &origin, None), session)?;
            network.summary(request.name(None), costs.dimension(), costs.is_quadratic())
        }
        None => network.summary(request.network.name().into(), 0, false),
    };
    let is_read = network.account.is_some();
    Ok(ReadOnce {
        parsed: Parsed {
            network: is_read.then_some(network),
            typed,
            data,
        },
        summary,
        penalty,
    })
}

impl request::Problem {
    pub(crate) fn check(&self) -> Result<()> {
        let of_data = [
            "loss",
            "target",
            "node_column",
            "node_key",
            "ignore",
            "keep",
            "one_hot",
            "positive",
            "missing",
            "standardize",
            "decimal",
            "header",
        ];
        Given::of(self)
            .excludes(&["problem"], &["graph", "costs", "data"])?
            .excludes(&["costs"], &["data"])?
            .needs(&["data"], &["loss"])?
            .needs(&of_data, &["data"])?;
        if self.regularization.is_some()
            && self.data.is_none()
            && self.costs.as_deref() != Some("paper-logistic")
        {
            return Err(Failure::input(
                "--regularization is for --data and --costs paper-logistic",
            ));
        }
        Ok(())
    }

    pub(crate) fn load(&self, session: &Session) -> Result<Loaded> {
        session.begin("reading the problem")?;
        let loaded = self.read(session, Path::new(""))?.solved()?;
        let (least, most) = loaded.problem.curvature();
        if least <= SINGULAR * most {
            session.warn(format!(
                "a local Hessian is singular or indefinite (eigenvalue {least:.3e}), which is \
                 outside the paper's assumptions"
            ));
        }
        Ok(loaded)
    }

    /// Files are looked for from `folder`.
    pub(crate) fn read(&self, session: &Session, folder: &Path) -> Result<Read> {
        self.read_part(session, folder, all_nodes)
            .map(|(read, _)| read)
    }

    /// The whole graph, and the costs of the nodes that `choose` gives in increasing order.
    pub(crate) fn read_part(
        &self,
        session: &Session,
        folder: &Path,
        choose: impl FnOnce(&NamedGraph) -> Result<Vec<usize>>,
    ) -> Result<(Read, Vec<usize>)> {
        self.check()?;
        let Parts {
            network,
            typed,
            data,
            penalty,
            held,
        } = self.parts(&Frames::default(), session, folder, choose)?;
        let (costs, origin) =
            session
                .team
                .agree(self.costs(&network, typed, data.as_ref(), &held, session))?;
        let variables = variables(&*costs, &origin, data.as_ref());
        let placed = penalty.on(&variables, session)?;
        let costs = self.with_penalty(costs, placed.as_ref())?;
        let mut summary = network.summary(
            self.name(data.as_ref()),
            costs.dimension(),
            costs.is_quadratic(),
        );
        summary.data_format = data.as_ref().map(|data| data.account.format.clone());
        summary.penalty = match placed {
            Some(_) => Some(penalty.describe()),
            None => costs.penalty().map(|_| "the given prox".into()),
        };
        Ok((
            Read {
                variables,
                placed,
                network,
                costs,
                origin,
                data,
                summary,
            },
            held,
        ))
    }

    fn name(&self, data: Option<&Data>) -> String {
        if let Some(path) = &self.problem {
            return path.display().to_string();
        }
        let source = match (&self.data, data) {
            (Some(path), Some(data)) => {
                format!("{}, predicting column {}", path.display(), data.target)
            }
            _ if self.own_costs.is_some() => "the given costs".into(),
            _ => self.costs.as_deref().unwrap_or(DEFAULT_COSTS).into(),
        };
        let built_in = if self.is_given() { "" } else { "the built-in " };
        format!("{built_in}{} with {source}", self.network.name())
    }
}
