//! The processes that share a run. Without MPI there is one.

use crate::failure::{Cause, Failure, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub trait Team: Sync {
    fn is_mpi(&self) -> bool {
        false
    }

    fn rank(&self) -> usize;

    fn size(&self) -> usize;

    /// Every process's bytes, by rank.
    fn share(&self, own: Vec<u8>) -> Vec<Vec<u8>>;

    /// Sends each parcel's `outgoing` to its rank, and fills its `incoming` from there.
    fn exchange(&self, parcels: &mut [Parcel]);

    /// Entry by entry, over the processes. All get the same bits, and so take the same decisions.
    fn sum(&self, own: &[f64]) -> Vec<f64>;

    /// The same for the largest. No entry may be NaN.
    fn largest(&self, own: &[f64]) -> Vec<f64>;
}

/// One round's numbers to and from a neighbouring rank.
pub struct Parcel {
    #[cfg_attr(not(feature = "mpi"), allow(dead_code))]
    pub rank: usize,
    pub outgoing: Vec<f64>,
    pub incoming: Vec<f64>,
}

impl Parcel {
    pub fn empty(rank: usize) -> Self {
        Self {
            rank,
            outgoing: Vec::new(),
            incoming: Vec::new(),
        }
    }
}

pub struct Alone;

impl Team for Alone {
    fn rank(&self) -> usize {
        0
    }

    fn size(&self) -> usize {
        1
    }

    fn share(&self, own: Vec<u8>) -> Vec<Vec<u8>> {
        vec![own]
    }

    fn exchange(&self, parcels: &mut [Parcel]) {
        assert!(parcels.is_empty(), "there is no other rank");
    }

    fn sum(&self, own: &[f64]) -> Vec<f64> {
        own.into()
    }

    fn largest(&self, own: &[f64]) -> Vec<f64> {
        own.into()
    }
}

pub fn bytes_of(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|one| one.to_le_bytes()).collect()
}

pub fn numbers_in(bytes: &[u8]) -> Vec<f64> {
    let (words, _) = bytes.as_chunks();
    words.iter().copied().map(f64::from_le_bytes).collect()
}

/// A failure on its way between processes.
#[derive(Serialize, Deserialize)]
struct SharedFailure {
    message: String,
    help: Option<String>,
    is_bad_input: bool,
    is_interruption: bool,
}

impl From<Failure> for SharedFailure {
    fn from(failure: Failure) -> Self {
        Self {
            message: failure.message,
            help: failure.help,
            is_bad_input: failure.cause == Cause::BadInput,
            is_interruption: failure.cause == Cause::Interrupted,
        }
    }
}

impl From<SharedFailure> for Failure {
    fn from(shared: SharedFailure) -> Self {
        let cause = if shared.is_bad_input {
            Cause::BadInput
        } else if shared.is_interruption {
            Cause::Interrupted
        } else {
            Cause::NoAnswer
        };
        Self {
            message: shared.message,
            help: shared.help,
            cause,
        }
    }
}

impl dyn Team + '_ {
    /// Every process's value, by rank. If any has failed, all fail with the first failure, so that
    /// none waits for ever.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, own: Result<T>) -> Result<Vec<T>> {
        if self.size() == 1 {
            return own.map(|value| vec![value]);
        }
        let own = own.map_err(SharedFailure::from);
        let read = |bytes: Vec<u8>| {
            let shared: Result<T, SharedFailure> =
                serde_json::from_slice(&bytes).map_err(Failure::no_answer)?;
            shared.map_err(Failure::from)
        };
        self.share(serde_json::to_vec(&own).unwrap_or_default())
            .into_iter()
            .map(read)
            .collect()
    }

    /// Every process's numbers, by rank. Unlike JSON, this carries infinities.
    pub fn numbers(&self, own: &[f64]) -> Vec<Vec<f64>> {
        let all = self.share(bytes_of(own));
        all.iter().map(|bytes| numbers_in(bytes)).collect()
    }

    /// A process's own result, unless any has failed.
    pub fn agree<T>(&self, own: Result<T>) -> Result<T> {
        self.gather(own.as_ref().map(drop).map_err(Clone::clone))
            .and(own)
    }
}
