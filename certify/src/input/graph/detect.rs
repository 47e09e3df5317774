//! Chooses a graph file's format on positive evidence: a flag, a signature, the extension, or a shape
//! that holds on every line. If none fits, or two fit and differ, the user is asked.

use super::listing::Listing;
use super::named::{Account, NamedGraph};
use super::reading::{Reading, settle};
use super::{
    dimacs, dot, edge_head, edge_list, edge_marks, gml, matrix, matrix_market, metis, neighbours, node_link, pajek, xml,
};
use crate::failure::{Failure, Result, quoted};
use crate::input::foreign;
use crate::input::table::{Row, without_titles};
use crate::input::text::{Notes, content_lines};
use crate::request::{GraphFormat as Format, Network};

fn signature(text: &str) -> Result<Option<(Format, &'static str)>> {
    let start = text.trim_start();
    let is_banner =
        start.trim_start_matches('%').get(..12).is_some_and(|banner| banner.eq_ignore_ascii_case("MatrixMarket"));
    let is_xml =
        start.starts_with("<?xml") || start.starts_with('<') && (start.contains("<graphml") || start.contains("<gexf"));
    Ok(Some(match is_xml.then(|| xml::root(start).unwrap_or_default()).as_deref() {
        Some("graphml") => (Format::Graphml, "the outermost element is <graphml>"),
        Some("gexf") => (Format::Gexf, "the outermost element is <gexf>"),
        Some(root) => {
            return Err(Failure::input(format!(
                "this is XML whose outermost element is {}, which certify does not read",
                quoted(root)
            ))
            .help("export the network as GraphML or GEXF"));
        }
        None if is_banner => (Format::MatrixMarket, "it starts with the Matrix Market banner"),
        None if start.starts_with('{')
            || start.starts_with('[') && serde_json::from_str::<serde::de::IgnoredAny>(start).is_ok() =>
        {
            (Format::NodeLink, "it is JSON")
        }
        None if dot::looks_like(text) => (Format::Dot, "it starts with graph { or digraph {"),
        None if gml::looks_like(text) => (Format::Gml, "it has a list graph [ … ]"),
        None if pajek::looks_like(text) => (Format::Pajek, "it starts with *Vertices"),
        None if dimacs::looks_like(text) => (Format::Dimacs, "it starts with a line p KIND NODES EDGES"),
        None => return Ok(None),
    }))
}

fn by_extension(extension: &str, text: &str) -> Option<Format> {
    match extension {
        "adjlist" => Some(Format::AdjacencyList),
        "sif" => Some(Format::Sif),
        "metis" => Some(Format::Metis),
        "graph" if metis::parse(text).is_ok() => Some(Format::Metis),
        "dot" | "gv" => Some(Format::Dot),
        "gml" => Some(Format::Gml),
        "edgelist" | "ncol" => Some(Format::EdgeList),
        _ => None,
    }
}

/// Every reading of a table that fits, among those that `format` allows.
fn by_shape(text: &str, format: Option<Format>, request: &Network, notes: &mut Notes) -> Result<Reading> {
    let (plain, weights) = edge_marks::without_attributes(text);
    let table = edge_marks::table(&plain, request.comments)?;
    let rows = &table.rows[..];
    if let Some(listing) = neighbours::multiline(rows, |line| weights.contains_key(&line), |line| *weights.get(&line)?)
    {
        return Ok(Reading::new(
            Format::AdjacencyList,
            "each node and its degree is followed by a line for each neighbour",
            listing?,
        ));
    }
    let lists = |evidence: &str| Ok(Reading::new(Format::AdjacencyList, evidence, neighbours::adjacency_list(rows)?));
    if format == Some(Format::AdjacencyList) || format.is_none() && neighbours::has_colons(rows) {
        return lists("each line has a node, a colon and its neighbours");
    }
    let (mut titles, line) = (Notes::new(), rows[0].line);
    let body = without_titles(rows, &mut titles);
    let edges = edge_list::readings(&table, body, &weights, request);
    let as_matrix = |square: &matrix::Square| {
        square.parse().map(|listing| Reading::new(Format::Matrix, "it is a square table of numbers", listing))
    };
    let square = matrix::Square::find(body);
    // R heads the columns of a matrix V1, V2, …, and those of an edge list too.
    let is_headed = edge_head::known_header(body).is_some()
        && !square.as_ref().is_some_and(|square| square.is_plausible() || square.is_wide_and_counted());
    let is_edges = format == Some(Format::EdgeList) || format.is_none() && (!weights.is_empty() || is_headed);
    let mut readings = match square {
        _ if is_edges => edges?,
        Some(square) if format.is_some() || square.is_unmistakable() && !is_adjacency_list(rows) => {
            vec![as_matrix(&square)?]
        }
        None if format.is_some() => return Err(matrix::not_square(body)),
        square => {
            let mut others = Vec::new();
            others.extend(square.filter(matrix::Square::is_plausible).and_then(|square| as_matrix(&square).ok()));
            others.extend(metis::parse(text).ok().map(|listing| {
                Reading::new(
                    Format::Metis,
                    "a line of counts is followed by each node's neighbours, which agree",
                    listing,
                )
            }));
            others.extend(
                lists("each line has another node, and only such nodes follow it")
                    .ok()
                    .filter(|_| is_adjacency_list(rows)),
            );
            match edges {
                _ if others.is_empty() && (matrix::is_shaped_like_one(body) || is_zeros_and_ones(body)) => {
                    return Err(matrix::not_square(body));
                }
                Ok(edges) if others.is_empty() => edges,
                Ok(edges) if edges.iter().any(|reading| reading.listing.is_clean()) => {
                    let as_edges = |reading| Reading { flags: "--graph-format edge-list".into(), ..reading };
                    others.into_iter().chain(edges.into_iter().take(1).map(as_edges)).collect()
                }
                Err(failure) if others.is_empty() => return Err(failure),
                _ => others,
            }
        }
    };
    notes.extend(titles.into_iter().filter(|_| readings[0].format != Format::AdjacencyList));
    if let Some(Reading { listing, .. }) = readings.first_mut().filter(|_| !table.comments.is_empty()) {
        listing.comments = table.comments.len();
    }
    settle(readings, line)
}

/// With rows of one width it could be an edge list with weights, unless each link is also listed from both its ends.
fn is_adjacency_list(rows: &[Row]) -> bool {
    let symmetric = || {
        neighbours::adjacency_list(rows)
            .is_ok_and(|listing| 2 * listing.link_count() == rows.iter().map(|row| row.cells.len() - 1).sum::<usize>())
    };
    neighbours::is_closed(rows) && (rows.iter().any(|row| row.cells.len() != rows[0].cells.len()) || symmetric())
}

fn is_zeros_and_ones(rows: &[Row]) -> bool {
    rows.len() > 2
        && rows[1..].iter().all(|row| row.cells.len() > 2 && row.cells.iter().all(|cell| cell == "0" || cell == "1"))
}

fn reading(text: &str, extension: &str, request: &Network, notes: &mut Notes) -> Result<Reading> {
    let settles_a_list = !request.edge_columns.is_empty() || request.two_mode.is_some();
    let chosen = match request.graph_format.or(settles_a_list.then_some(Format::EdgeList)) {
        Some(format) => Some((format, "a flag says so".into())),
        None => {
            foreign::refuse_text(content_lines(text).next().map_or("", |(_, line)| line), extension)?;
            let signed = signature(text)?.map(|(format, evidence)| (format, evidence.into()));
            signed.or_else(|| Some((by_extension(extension, text)?, format!("its name ends in .{extension}"))))
        }
    };
    let Some((format, evidence)) = chosen else { return by_shape(text, None, request, notes) };
    let listing: Listing = match format {
        Format::MatrixMarket => matrix_market::parse(text)?,
        Format::Graphml | Format::Gexf => xml::parse(text)?,
        Format::Gml => gml::parse(text)?,
        Format::NodeLink => node_link::parse(text)?,
        Format::Dimacs => dimacs::parse(text)?,
        Format::Metis => metis::parse(text)?,
        Format::Pajek => pajek::parse(text)?,
        Format::Dot => dot::parse(text)?,
        Format::Sif => neighbours::sif(text)?,
        Format::EdgeList | Format::Matrix | Format::AdjacencyList => {
            by_shape(text, Some(format), request, notes)?.listing
        }
    };
    Ok(Reading::new(format, evidence, listing))
}

/// The graph in a file with this extension.
pub fn parse(text: &str, extension: &str, request: &Network, notes: &mut Notes) -> Result<NamedGraph> {
    let Reading { format, evidence, listing, .. } = reading(text, extension, request, notes)?;
    // Comments are no cause for a warning, but an account of the file lists them.
    let comments = (listing.comments > 0).then(|| format!("skipped {} lines of comments", listing.comments));
    let network = listing.assemble(request, notes)?;
    let account = Account {
        format: format.to_string(),
        evidence,
        notes: comments.into_iter().chain(notes.iter().cloned()).collect(),
    };
    Ok(NamedGraph { account: Some(account), ..network })
}
