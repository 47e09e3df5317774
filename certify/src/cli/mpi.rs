//! The ranks of an MPI job as a [`Team`].

use crate::team::{Parcel, Team};
use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};
use std::sync::OnceLock;

/// Only the thread that started MPI sends anything. The others just ask for these two numbers.
struct Ranks {
    rank: usize,
    size: usize,
}

impl Team for Ranks {
    fn is_mpi(&self) -> bool {
        true
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn share(&self, own: Vec<u8>) -> Vec<Vec<u8>> {
        let world = SimpleCommunicator::world();
        let mut counts = vec![0i32; self.size];
        world.all_gather_into(
            &i32::try_from(own.len()).expect("a share is below 2 GiB"),
            &mut counts[..],
        );
        let starts: Vec<i32> = (0..self.size)
            .map(|rank| counts[..rank].iter().sum())
            .collect();
        let mut all = vec![0u8; counts.iter().map(|&count| count as usize).sum()];
        world.all_gather_varcount_into(
            &own[..],
            &mut PartitionMut::new(&mut all[..], &counts[..], &starts[..]),
        );
        starts
            .iter()
            .zip(&counts)
            .map(|(&start, &count)| all[start as usize..][..count as usize].to_vec())
            .collect()
    }

    fn exchange(&self, parcels: &mut [Parcel]) {
        let world = SimpleCommunicator::world();
        mpi::request::scope(|scope| {
            let mut requests = Vec::with_capacity(2 * parcels.len());
            for Parcel {
                rank,
                outgoing,
                incoming,
            } in parcels
            {
                let other = world.process_at_rank(*rank as i32);
                requests.extend([
                    other.immediate_receive_into(scope, &mut incoming[..]),
                    other.immediate_send(scope, &outgoing[..]),
                ]);
            }
            for request in requests {
                request.wait_without_status();
            }
        });
    }
}

/// Runs `work` as one rank of the job, and returns its exit code once every rank has one.
pub fn with_ranks(work: impl FnOnce(&'static dyn Team) -> u8) -> u8 {
    static RANKS: OnceLock<Ranks> = OnceLock::new();
    let (universe, _) =
        mpi::initialize_with_threading(mpi::Threading::Funneled).expect("MPI is started once");
    // Unwinding would wait for the other ranks. A rank that ends at once makes mpirun end them too.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    let world = universe.world();
    let code = work(RANKS.get_or_init(|| Ranks {
        rank: world.rank() as usize,
        size: world.size() as usize,
    }));
    // mpirun kills all ranks once one has failed, which must not be before the first has printed
    // why.
    world.barrier();
    code
}
