//! What happens between nodes: messages are delivered, dropped or disturbed, and nodes may sleep.

use crate::Error;

/// The conditions of a run. Each answer must depend on its arguments alone, so that the result
/// is the same on any number of threads. The defaults are those of a perfect network.
pub trait Network<S>: Sync {
    /// Whether `node` works in this step. A sleeping node neither computes, sends nor receives.
    #[inline(always)]
    fn awake(&self, _step: u64, _node: usize) -> bool {
        true
    }

    /// Whether the link between two neighbours is there in this step. The order of the two must not
    /// matter.
    #[inline(always)]
    fn linked(&self, _step: u64, _a: usize, _b: usize) -> bool {
        true
    }

    /// Whether the message to the owner of `arc` arrives.
    #[inline(always)]
    fn delivers(&self, _step: u64, _arc: usize) -> bool {
        true
    }

    /// One number of a message as it arrives. `index` tells the numbers of a step apart.
    #[inline(always)]
    fn received(&self, _step: u64, _index: usize, sent: S) -> S {
        sent
    }

    /// One entry of a gradient as its node measures it.
    #[inline(always)]
    fn measured(&self, _step: u64, _index: usize, gradient: S) -> S {
        gradient
    }
}

/// The network on which nothing goes wrong.
#[derive(Debug, Clone, Copy)]
pub struct Reliable;

impl<S> Network<S> for Reliable {}

/// The longest mean length of a burst. Looking up one message takes about as many draws.
const LONGEST_BURST: f64 = 1000.0;
/// A link's losses begin afresh after at least this many bursts' lengths, which bounds a look-up.
const BURSTS_IN_AN_EPOCH: f64 = 1024.0;
/// The bits of a moment that count steps. Those above tell the rounds of a step apart.
pub(crate) const STEP_BITS: u32 = 40;

/// Random faults, which are independent unless losses come in bursts. The default has none.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Faults {
    drop: f64,
    noise: f64,
    gradient_noise: f64,
    sleep: f64,
    unlinked: f64,
    /// The mean length of a run of losses, if they are not independent.
    burst: Option<f64>,
    seed: u64,
}

fn within(name: &str, value: f64, most: f64) -> Result<f64, Error> {
    if (0.0..=most).contains(&value) {
        return Ok(value);
    }
    Err(Error::Parameter(format!(
        "{name} must lie between 0 and {most:?}, but it is {value:?}"
    )))
}

impl Faults {
    /// No faults yet. `seed` decides where those added later strike.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            ..Self::default()
        }
    }

    /// Loses each message with this probability.
    pub fn with_drop(self, probability: f64) -> Result<Self, Error> {
        let faults = Self {
            drop: within("drop", probability, 1.0)?,
            ..self
        };
        self.burst
            .map_or(Ok(faults), |length| faults.with_burst(length))
    }

    /// Loses the share of [`Self::with_drop`] in runs of this mean length, counted in steps. Each
    /// direction of a link is a Markov chain with two states, losing and delivering.
    pub fn with_burst(self, length: f64) -> Result<Self, Error> {
        if !(1.0..=LONGEST_BURST).contains(&length) {
            return Err(Error::Parameter(format!(
                "burst must lie between 1 and {LONGEST_BURST}, but it is {length:?}"
            )));
        }
        // At least one message arrives between two bursts.
        if self.drop > length / (length + 1.0) {
            return Err(Error::Parameter(format!(
                "bursts of mean length {length} lose at most the share {:.4} of the messages, but \
                 drop is {}",
                length / (length + 1.0),
                self.drop
            )));
        }
        Ok(Self {
            burst: Some(length),
            ..self
        })
    }

    /// Adds Gaussian noise with this standard deviation to each number sent.
    pub fn with_noise(self, deviation: f64) -> Result<Self, Error> {
        Ok(Self {
            noise: within("noise", deviation, 1e100)?,
            ..self
        })
    }

    /// Adds Gaussian noise with this standard deviation to each entry of a gradient.
    pub fn with_gradient_noise(self, deviation: f64) -> Result<Self, Error> {
        Ok(Self {
            gradient_noise: within("gradient-noise", deviation, 1e100)?,
            ..self
        })
    }

    /// Lets each node be awake in a step with this probability.
    pub fn with_activation(self, probability: f64) -> Result<Self, Error> {
        Ok(Self {
            sleep: 1.0 - within("activation", probability, 1.0)?,
            ..self
        })
    }

    /// Draws the links again in each step: each is there, in both directions, with this
    /// probability.
    pub fn with_redraw(self, probability: f64) -> Result<Self, Error> {
        Ok(Self {
            unlinked: 1.0 - within("redraw", probability, 1.0)?,
            ..self
        })
    }

    /// Whether nothing ever goes wrong.
    pub fn is_none(&self) -> bool {
        let without_bursts = Self {
            burst: None,
            ..*self
        };
        without_bursts == Self::new(self.seed)
    }

    /// A uniform number in [0, 1) for one event: a hash, since a shared generator would depend
    /// on the order in which threads ask.
    fn uniform(&self, kind: u64, step: u64, index: usize) -> f64 {
        let mix = |state: u64, word: u64| {
            // The SplitMix64 finaliser (Steele, Lea and Flood, 2014).
            let z = state.wrapping_add(word.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ (z >> 31)
        };
        ([kind, step, index as u64].into_iter().fold(self.seed, mix) >> 11) as f64
            / (1u64 << 53) as f64
    }

    /// The chain's state, from its draws alone. It looks back to the last draw whose outcome does
    /// not depend on the state before.
    fn is_in_a_burst(&self, length: f64, moment: u64, arc: usize) -> bool {
        let after_a_loss = 1.0 - 1.0 / length;
        let after_an_arrival = self.drop / ((1.0 - self.drop) * length);
        let epoch = (BURSTS_IN_AN_EPOCH * length) as u64;
        let mut step = moment % (1 << STEP_BITS);
        let mut is_reversed = false;
        while !step.is_multiple_of(epoch) {
            let draw = self.uniform(1, step, arc);
            let is_lost_again = draw < after_a_loss;
            if is_lost_again == (draw < after_an_arrival) {
                return is_lost_again != is_reversed;
            }
            is_reversed ^= !is_lost_again;
            step -= 1;
        }
        (self.uniform(1, step, arc) < self.drop) != is_reversed
    }

    #[inline]
    fn gaussian(&self, deviation: f64, kind: u64, step: u64, index: usize) -> f64 {
        if deviation == 0.0 {
            return 0.0;
        }
        deviation
            * standard_normal(
                self.uniform(kind, step, index),
                self.uniform(kind + 1, step, index),
            )
    }
}

impl Network<f64> for Faults {
    fn awake(&self, step: u64, node: usize) -> bool {
        self.sleep == 0.0 || self.uniform(0, step, node) >= self.sleep
    }

    fn linked(&self, step: u64, a: usize, b: usize) -> bool {
        self.unlinked == 0.0 || self.uniform(6 + a.min(b) as u64, step, a.max(b)) >= self.unlinked
    }

    fn delivers(&self, step: u64, arc: usize) -> bool {
        self.drop == 0.0
            || match self.burst {
                None => self.uniform(1, step, arc) >= self.drop,
                Some(length) => !self.is_in_a_burst(length, step, arc),
            }
    }

    #[inline]
    fn received(&self, step: u64, index: usize, sent: f64) -> f64 {
        sent + self.gaussian(self.noise, 2, step, index)
    }

    #[inline]
    fn measured(&self, step: u64, index: usize, gradient: f64) -> f64 {
        gradient + self.gaussian(self.gradient_noise, 4, step, index)
    }
}

/// The Box–Muller transform of two uniform numbers in [0, 1).
pub(crate) fn standard_normal(first: f64, second: f64) -> f64 {
    (-2.0 * (1.0 - first).ln()).sqrt() * (std::f64::consts::TAU * second).cos()
}
