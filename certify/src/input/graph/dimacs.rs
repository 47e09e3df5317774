//! DIMACS: `p KIND NODES EDGES`, then `e` for an edge or `a` for an arc, with `c` for comments.

use super::counted::{count, node, weight};
use super::listing::Listing;
use crate::failure::{Failure, Result};
use crate::input::text::content_lines;
use a2dmm_solver::limits;

fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    content_lines(text)
        .map(|(line, content)| (line, content.split_whitespace().collect::<Vec<_>>()))
        .filter(|(_, words)| words[0] != "c")
}

pub fn looks_like(text: &str) -> bool {
    lines(text)
        .next()
        .is_some_and(|(_, words)| matches!(words[..], ["p", _, nodes, _] if nodes.parse::<u128>().is_ok()))
}

pub fn parse(text: &str) -> Result<Listing> {
    let mut lines = lines(text);
    let (header, words) = lines.next().unwrap_or((1, Vec::new()));
    let ["p", kind, nodes, edges] = words[..] else {
        return Err(Failure::at_line(header, "expected a line such as \"p edge 6 8\""));
    };
    if ["cnf", "wcnf", "sat", "hs"].contains(&kind) {
        return Err(Failure::at_line(header, "this is a formula in DIMACS format, and not a graph"));
    }
    let (nodes, edges) =
        (count(Some(nodes), "nodes", limits::NODES, header)?, count(Some(edges), "edges", 2 * limits::EDGES, header)?);
    let mut listing = Listing::numbered(nodes, 1)?;
    for (line, words) in lines {
        let (directed, rest) = match words[0] {
            "e" | "a" => (words[0] == "a", &words[1..]),
            // A node's weight or place.
            "n" | "v" => continue,
            // The PACE challenges leave the letter out.
            _ if words.len() == 2 => (false, &words[..]),
            _ => return Err(Failure::at_line(line, "a line of a DIMACS graph starts with c, p, n, e or a")),
        };
        listing.link(
            node(rest.first().copied(), nodes, line)?,
            node(rest.get(1).copied(), nodes, line)?,
            directed,
            line,
        );
        listing.weigh(rest.get(2).filter(|_| rest.len() == 3).map(|word| weight(word, line)).transpose()?);
    }
    // Collections differ on whether an edge that is listed both ways counts twice.
    let (listed, distinct) = (listing.link_count(), || listing.edges().len());
    if edges != listed && edges != distinct() && edges != 2 * listed {
        return Err(Failure::at_line(header, format!("{edges} edges are announced, but the file has {listed}")));
    }
    Ok(listing)
}
