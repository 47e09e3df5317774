//! The networks of a Pajek file. A project (`.paj`) may hold several, with values for their nodes
//! between them.

use super::listing::Listing;
use super::pajek::{self, Section};
use crate::failure::{Failure, Result, quoted};
use crate::input::text::content_lines;

/// What a project holds besides networks. None of it adds a node or a link.
const OBJECTS: [&str; 5] = ["partition", "vector", "permutation", "cluster", "hierarchy"];
/// How far down the first section may start, below lines of free text.
const MOST_TITLE_LINES: usize = 30;
/// How many networks a question lists.
const MOST_SHOWN: usize = 12;

struct Network<'a> {
    name: &'a str,
    sections: Vec<Section<'a>>,
}

/// The keyword of a line such as `*Arcs :1`, in lower case, and what follows it.
fn heading(line: &str) -> Option<(String, &str)> {
    let rest = line.trim().strip_prefix('*')?;
    let (keyword, rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(rest.len()),
    );
    Some((keyword.to_lowercase(), rest.trim()))
}

pub fn looks_like(text: &str) -> bool {
    let mut headings = content_lines(text)
        .take(MOST_TITLE_LINES)
        .filter_map(|(_, line)| heading(line));
    headings.any(|(keyword, _)| {
        ["vertices", "network"].contains(&&*keyword) || OBJECTS.contains(&&*keyword)
    })
}

fn sections(text: &str) -> Vec<Section<'_>> {
    let mut sections: Vec<Section> = Vec::new();
    for (line, content) in
        content_lines(text).filter(|(_, line)| !line.trim_start().starts_with("/*"))
    {
        match (heading(content), sections.last_mut()) {
            // A rule of stars.
            (Some((keyword, _)), _) if keyword.is_empty() => {}
            (Some((keyword, rest)), _) => sections.push(Section {
                line,
                keyword,
                rest,
                rows: Vec::new(),
            }),
            (None, Some(section)) => section.rows.push((line, content)),
            (None, None) => {}
        }
    }
    sections
}

fn networks(text: &str) -> Result<Vec<Network<'_>>> {
    let mut networks: Vec<Network> = Vec::new();
    let mut name = "";
    // Whether the last network goes on.
    let mut is_open = false;
    let mut sections = sections(text).into_iter().peekable();
    while let Some(section) = sections.next() {
        match (
            section.keyword.as_str(),
            networks.last_mut().filter(|_| is_open),
        ) {
            ("network", _) => {
                name = section.rest.trim_matches('"');
                is_open = false;
            }
            (keyword, _) if OBJECTS.contains(&keyword) => {
                // Its own *Vertices heads a value for each node.
                sections.next_if(|next| next.keyword == "vertices");
                is_open = false;
            }
            ("vertices", _) => {
                networks.push(Network {
                    name: std::mem::take(&mut name),
                    sections: vec![section],
                });
                is_open = true;
            }
            ("events", _) => {
                return Err(Failure::at_line(
                    section.line,
                    "the links come and go in a list of events",
                )
                .help(
                    "save one moment as a network; for links that come and go, see `simulate \
                     --redraw` and `guarantee --changing`",
                ));
            }
            (_, Some(network)) => network.sections.push(section),
            ("edges" | "arcs" | "edgeslist" | "arcslist" | "links" | "matrix", None) => {
                return Err(Failure::at_line(
                    section.line,
                    "expected *Vertices and their number",
                ));
            }
            // A description, or the like.
            _ => {}
        }
    }
    Ok(networks)
}

fn list_of(networks: &[Network]) -> String {
    let mut list = String::new();
    for (number, network) in (1..).zip(networks).take(MOST_SHOWN) {
        let size = pajek::parse(&network.sections)
            .map_or_else(|failure| failure.message, |listing| listing.sketch());
        list += &format!("\n  {number}, {}: {size}", quoted(network.name));
    }
    list + if networks.len() > MOST_SHOWN {
        "\n  …"
    } else {
        ""
    }
}

fn chosen<'a>(networks: &'a [Network<'a>], wanted: Option<&str>) -> Result<&'a Network<'a>> {
    let ask = |cause: String| {
        Err(Failure::input(format!("{cause}:{}", list_of(networks)))
            .help("pass --graph-name with the name or the number of one, as in --graph-name 1"))
    };
    let Some(wanted) = wanted else {
        return match networks {
            [only] => Ok(only),
            _ => ask(format!("the project has {} networks", networks.len())),
        };
    };
    let named: Vec<&Network> = networks
        .iter()
        .filter(|network| network.name == wanted)
        .collect();
    let numbered = wanted
        .parse::<usize>()
        .ok()
        .and_then(|number| networks.get(number.checked_sub(1)?));
    match (&named[..], numbered) {
        (&[network], _) | (_, Some(network)) => Ok(network),
        _ => ask(format!(
            "{} networks are called {}; the project has",
            named.len(),
            quoted(wanted)
        )),
    }
}

/// The network with the `wanted` name or number, or the only one.
pub fn parse(text: &str, wanted: Option<&str>) -> Result<Listing> {
    let networks = networks(text)?;
    if networks.is_empty() {
        return Err(Failure::input(
            "it holds no network: expected *Vertices and their number",
        ));
    }
    pajek::parse(&chosen(&networks, wanted)?.sections)
}
