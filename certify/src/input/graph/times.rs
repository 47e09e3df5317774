//! Links that exist only at certain times. Their union is a network that may never have been there.

use crate::failure::quoted;
use std::collections::HashMap;

/// What tools call the attributes that say when a link exists, in lower case and without
/// punctuation.
const ATTRIBUTES: [&str; 11] = [
    "start",
    "end",
    "starttime",
    "endtime",
    "onset",
    "terminus",
    "validfrom",
    "validto",
    "spells",
    "timeset",
    "timeinterval",
];

pub const HELP: &str = "export the links of one moment, or pass --ignore-times to take all as always there. For \
     links that come and go, `simulate --redraw P` runs on such a network, and `guarantee \
     --changing` proves a rate on every sequence of graphs";

pub fn is_attribute(name: &str) -> bool {
    let letters = || {
        name.chars()
            .filter(|c| c.is_alphanumeric())
            .map(|c| c.to_ascii_lowercase())
    };
    ATTRIBUTES.iter().any(|known| letters().eq(known.chars()))
}

/// When a link exists, as its file puts it. Empty for a link that is always there.
#[derive(Default, Clone, PartialEq)]
pub struct Times(Vec<String>);

impl Times {
    /// From those of a link's attributes that are about time.
    pub fn among<N: AsRef<str>, V: ToString>(attributes: impl IntoIterator<Item = (N, V)>) -> Self {
        let mut times = Self::default();
        for (name, value) in attributes
            .into_iter()
            .filter(|(name, _)| is_attribute(name.as_ref()))
        {
            times.add(name.as_ref(), &value.to_string());
        }
        times
    }

    pub fn add(&mut self, name: &str, value: &str) {
        // 2 and 2.0 are one time.
        let value = value
            .parse::<f64>()
            .map_or_else(|_| value.into(), |number| number.to_string());
        if !value.is_empty() {
            self.0.push(format!("{name} {value}"));
        }
    }

    pub fn join(&mut self, more: &Self) {
        self.0.extend_from_slice(&more.0);
    }

    /// A link exists only while its ends do.
    pub fn within(mut self, ends: [usize; 2], of_nodes: &HashMap<usize, Self>) -> Self {
        for own in ends.iter().filter_map(|end| of_nodes.get(end)) {
            self.join(own);
        }
        self
    }

    /// In one order and without repeats, so that equal times compare as equal.
    fn sorted(mut self) -> Self {
        self.0.sort();
        self.0.dedup();
        self
    }

    fn describe(&self) -> String {
        if self.0.is_empty() {
            "no times".into()
        } else {
            quoted(&self.0.join(", "))
        }
    }
}

/// Watches the links of a file for one whose times are not those of the first.
#[derive(Default, Clone)]
pub struct Timeline {
    first: Option<Times>,
    /// The line of that link, and what differs.
    pub change: Option<(usize, String)>,
}

impl Timeline {
    pub fn add(&mut self, times: Times, line: usize) {
        let times = times.sorted();
        match &self.first {
            None => self.first = Some(times),
            Some(first) if self.change.is_none() && *first != times => {
                let difference = format!(
                    "one has {}, and another {}",
                    first.describe(),
                    times.describe()
                );
                self.change = Some((line, difference));
            }
            Some(_) => {}
        }
    }
}
