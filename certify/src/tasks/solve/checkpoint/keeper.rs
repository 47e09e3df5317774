//! When a run is saved. The ranks decide that together, since their clocks and signals differ.

use super::file;
use super::identity::{Identity, Probes};
use super::transfer::{self, Header};
use crate::failure::{Failure, Result};
use crate::ranks::{Run, Share};
use crate::session::Session;
use crate::tasks::solve::judge::{History, Judge};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Between two saves lies a tenth of the time so far, within these ends,
const SOONEST: Duration = Duration::from_secs(1);
const LATEST: Duration = Duration::from_secs(60);
/// and at least this many times as long as the last save took.
const RUN_PER_SAVE: u32 = 20;
/// If a look is due less often than this, a signal is heeded after each step.
const SLOW: Duration = Duration::from_millis(100);

pub struct Checkpoint {
    folder: PathBuf,
    identity: Identity,
    probes: Probes,
    /// As of the last regular look.
    history: Option<History>,
    /// The step that the file holds.
    saved: Option<u64>,
    began: Instant,
    due: Instant,
    attended: Instant,
    is_slow: bool,
}

/// Whether each is so on any rank.
fn on_any_rank<const N: usize>(run: &Run, own: [bool; N]) -> [bool; N] {
    let all = run.share.team.largest(&own.map(f64::from));
    std::array::from_fn(|k| all[k] > 0.0)
}

fn has_overflowed(run: &mut Run) -> bool {
    let mut is_finite = true;
    for node in 0..run.share.held.len() {
        run.site.visit_node(node, &mut |part| {
            is_finite &= part.iter().all(|value| value.is_finite());
        });
    }
    on_any_rank(run, [!is_finite])[0]
}

impl Checkpoint {
    pub fn new(folder: &Path, identity: Identity, share: &Share) -> Self {
        let now = Instant::now();
        Self {
            folder: folder.into(),
            identity,
            probes: Probes::of(share),
            history: None,
            saved: None,
            began: now,
            due: now + SOONEST,
            attended: now,
            is_slow: true,
        }
    }

    fn path(&self) -> PathBuf {
        self.folder.join(file::NAME)
    }

    /// Puts the run where the saved one was, if there is one.
    pub fn load(&mut self, run: &mut Run) -> Result<Option<History>> {
        let is_no_folder = self.folder.as_os_str().is_empty() || self.folder.is_file();
        if on_any_rank(run, [is_no_folder && run.share.team.rank() == 0])[0] {
            return Err(Failure::input("--checkpoint must be a folder").in_file(&self.folder));
        }
        let loaded = transfer::load(&self.folder, &self.identity, run, &self.probes);
        let history = loaded.map_err(|failure| failure.in_file(&self.path()))?;
        self.saved = history.as_ref().map(|_| run.steps);
        Ok(history)
    }

    /// Before the first step. A new run is saved at once, to learn whether that can be done.
    pub fn open(&mut self, run: &mut Run, judge: &Judge, session: &Session) -> Result<()> {
        if run.share.team.rank() == 0 {
            file::tidy(&self.folder);
        }
        self.note(judge);
        session.observer.has_work_to_save();
        self.save(run)
    }

    pub fn note(&mut self, judge: &Judge) {
        self.history = judge.history().or(self.history.take());
    }

    /// A run that has overflowed leaves the last good state in place.
    fn save(&mut self, run: &mut Run) -> Result<()> {
        let began = Instant::now();
        let is_new = self.saved != Some(run.steps) && !has_overflowed(run);
        let Some(history) = self.history.clone().filter(|_| is_new) else {
            return Ok(());
        };
        let header = Header {
            identity: self.identity.clone(),
            steps: run.steps as usize,
            history,
        };
        let outcome = transfer::save(&self.folder, &header, run, &self.probes);
        let pause = (self.began.elapsed() / 10).clamp(SOONEST, LATEST);
        self.due = Instant::now() + pause.max(RUN_PER_SAVE * began.elapsed());
        outcome.map_err(|failure| failure.in_file(&self.path()))?;
        self.saved = Some(run.steps);
        Ok(())
    }

    /// A full disk is no reason to lose the run.
    pub fn save_or_warn(&mut self, run: &mut Run, session: &Session) {
        if let Err(failure) = self.save(run) {
            session.warn(format!("{failure}; the earlier checkpoint stays"));
        }
    }

    pub fn between_looks(&mut self, run: &mut Run, session: &Session) -> Result<()> {
        if self.is_slow && on_any_rank(run, [session.observer.cancelled()])[0] {
            return Err(self.stop(run, session));
        }
        Ok(())
    }

    /// After a look: saves if it is time, and fails if the run is to stop.
    pub fn attend(&mut self, run: &mut Run, session: &Session) -> Result<()> {
        let now = Instant::now();
        let was_slow = now - std::mem::replace(&mut self.attended, now) > SLOW;
        let own = [session.observer.cancelled(), now >= self.due, was_slow];
        let [is_cancelled, is_due, is_slow] = on_any_rank(run, own);
        self.is_slow = is_slow;
        if is_cancelled {
            return Err(self.stop(run, session));
        } else if is_due {
            self.save_or_warn(run, session);
        }
        Ok(())
    }

    fn stop(&mut self, run: &mut Run, session: &Session) -> Failure {
        self.save_or_warn(run, session);
        let Some(step) = self.saved else {
            return Failure::interrupted();
        };
        Failure::interrupted().help(format!(
            "step {step} is saved in {}, and the same command goes on from there",
            self.folder.display()
        ))
    }
}
