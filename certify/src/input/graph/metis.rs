//! METIS: `NODES EDGES [FORMAT [WEIGHTS]]`, then each node's neighbours on a line of its own.

use super::counted::{count, node, weight};
use super::listing::Listing;
use crate::failure::{Failure, Result};
use crate::input::text::comment;
use a2dmm_solver::limits;

pub fn parse(text: &str) -> Result<Listing> {
    // A blank line is a node without neighbours.
    let mut lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| comment(line).is_none())
        .skip_while(|(_, line)| line.trim().is_empty());
    let (header, first) = lines.next().unwrap_or((1, ""));
    let mut words = first.split_whitespace();
    let nodes = count(words.next(), "nodes", limits::NODES, header)?;
    let edges = count(words.next(), "edges", limits::EDGES, header)?;
    let format = words.next().unwrap_or("0");
    let weights = count(words.next().or(Some("1")), "weights", 1000, header)?;
    if format.len() > 3 || format.contains(|c| c != '0' && c != '1') || words.next().is_some() {
        return Err(Failure::at_line(
            header,
            "the format is up to three digits, each 0 or 1",
        ));
    }
    let has = |digit: usize| usize::from(format.chars().rev().nth(digit) == Some('1'));
    let mut listing = Listing::numbered(nodes, 1)?;
    let mut read = 0;
    for (own, (line, content)) in lines
        .enumerate()
        .filter(|(_, (_, content))| !content.trim().is_empty())
    {
        if own >= nodes {
            return Err(Failure::at_line(
                line,
                format!("there are more lines than the {nodes} nodes announced"),
            ));
        }
        let mut words = content.split_whitespace().skip(has(2) + has(1) * weights);
        while let Some(word) = words.next() {
            listing.link(own, node(Some(word), nodes, line)?, false, line);
            listing.weigh(
                (has(0) == 1)
                    .then(|| weight(words.next().unwrap_or_default(), line))
                    .transpose()?,
            );
            read += 1;
        }
    }
    if read != 2 * edges || !listing.is_symmetric() {
        let message = format!(
            "{edges} edges are announced, each to be listed from both its ends, but the lines \
             have {read} entries that do not pair up so"
        );
        return Err(Failure::at_line(header, message));
    }
    Ok(listing.once_each())
}
