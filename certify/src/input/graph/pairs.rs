//! Links between names, in formats that declare no nodes.

use super::listing::Listing;
use crate::failure::{Failure, Result, quoted};
use crate::input::number::whole;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use unicode_normalization::UnicodeNormalization;

pub struct Pair<'a> {
    pub ends: [&'a str; 2],
    pub directed: bool,
    pub weight: Option<f64>,
    pub line: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Arrow {
    Forward,
    Backward,
    Both,
}

/// What a sign between two names says, if it is one: ->, <-, --, <-> and their like.
pub fn arrow(cell: &str) -> Option<Arrow> {
    let drawn = !cell.is_empty() && cell.chars().all(|c| "<>-=+–—→←↔⇒".contains(c));
    drawn.then(|| match (cell.starts_with(['<', '←', '+']), cell.ends_with(['>', '→', '⇒', '+'])) {
        (false, true) => Arrow::Forward,
        (true, false) => Arrow::Backward,
        _ => Arrow::Both,
    })
}

impl<'a> Pair<'a> {
    pub fn new(from: &'a str, to: &'a str, line: usize) -> Self {
        Self { ends: [from, to], directed: false, weight: None, line }
    }

    pub fn along(self, arrow: Option<Arrow>) -> Self {
        match arrow {
            Some(Arrow::Forward) => Self { directed: true, ..self },
            Some(Arrow::Backward) => Self { directed: true, ends: [self.ends[1], self.ends[0]], ..self },
            _ => self,
        }
    }
}

/// No nodes are declared, so a slip in one name silently makes another node.
fn lookalikes(names: &BTreeSet<&str>) -> Option<String> {
    let mut seen = HashMap::new();
    names.iter().find_map(|name| {
        let letters: String = name.nfkc().flat_map(char::to_lowercase).filter(|c| !c.is_whitespace()).collect();
        let other = seen.insert(letters.trim_matches(|c: char| c.is_ascii_punctuation()).to_owned(), name)?;
        Some(format!("{} and {} look alike, but are taken as different nodes", quoted(other), quoted(name)))
    })
}

/// Nodes that are all whole numbers are put in increasing order, and others as first met, from `nodes` on.
pub fn listing_of(nodes: Vec<&str>, pairs: Vec<Pair>) -> Result<Listing> {
    let names: BTreeSet<&str> = pairs.iter().flat_map(|pair| pair.ends).chain(nodes.iter().copied()).collect();
    let (mut listing, mut numbers) = (Listing::default(), BTreeMap::new());
    let numeric = names.iter().all(|name| whole(name).is_some());
    for (number, name) in names.iter().filter(|_| numeric).filter_map(|name| Some((whole(name)?, *name))) {
        let padded =
            |name: &str| name.len() > 1 && name.starts_with('0') && name.bytes().all(|byte| byte.is_ascii_digit());
        if let Some(other) = numbers.insert(number, name).filter(|other| padded(other) || padded(name)) {
            let message = format!("{} and {} could be one node or two", quoted(other), quoted(name));
            return Err(Failure::input(message).help("write them alike, or put a letter before every name"));
        }
    }
    listing.notes.extend((!numeric).then(|| lookalikes(&names)).flatten());
    numbers.keys().for_each(|number| _ = listing.node(&number.to_string()));
    let node = |listing: &mut Listing, name: &str| match whole(name).filter(|_| numeric) {
        Some(number) => listing.node(&number.to_string()),
        None => listing.node(name),
    };
    nodes.iter().for_each(|name| _ = node(&mut listing, name));
    for Pair { ends, directed, weight, line } in pairs {
        let [from, to] = ends.map(|name| node(&mut listing, name));
        listing.link(from, to, directed, line);
        listing.weigh(weight);
    }
    Ok(listing)
}
