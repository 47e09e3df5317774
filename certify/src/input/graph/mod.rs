//! Graph files, a module a format. Each gives a [`Listing`], which is then assembled in one way.

mod adjacency;
mod edge_list;
mod gml;
mod graphml;
mod listing;
mod matrix_market;
mod node_link;

pub use listing::{Listing, NamedGraph, Policy};

use super::table;
use crate::failure::{Failure, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    #[value(aliases = ["edgelist", "edges"])]
    EdgeList,
    #[value(aliases = ["adjacency", "adjacency-matrix"])]
    Matrix,
    #[value(alias = "mtx")]
    MatrixMarket,
    Graphml,
    Gml,
    #[value(alias = "json")]
    NodeLink,
}

/// The formats that announce themselves.
fn announced(text: &str) -> Option<Format> {
    let start = text.trim_start();
    if start.get(..14).is_some_and(|banner| banner.eq_ignore_ascii_case("%%MatrixMarket")) {
        Some(Format::MatrixMarket)
    } else if start.starts_with("<?xml") || start.starts_with('<') && start.contains("<graphml") {
        Some(Format::Graphml)
    } else if start.starts_with('{') {
        Some(Format::NodeLink)
    } else {
        gml::looks_like(text).then_some(Format::Gml)
    }
}

pub fn parse(text: &str, format: Option<Format>) -> Result<Listing> {
    let format = format.or_else(|| announced(text));
    match format {
        Some(Format::MatrixMarket) => return matrix_market::parse(text),
        Some(Format::Graphml) => return graphml::parse(text),
        Some(Format::Gml) => return gml::parse(text),
        Some(Format::NodeLink) => return node_link::parse(text),
        Some(Format::EdgeList | Format::Matrix) | None => {}
    }
    let (text, had_attributes) = edge_list::without_attributes(text);
    let rows = table::rows(&text)?;
    let rows = table::without_titles(&rows);
    let may_be_edges =
        format != Some(Format::Matrix) && (format.is_some() || had_attributes || edge_list::has_header(rows));
    match adjacency::Square::find(rows).filter(|_| !may_be_edges) {
        Some(square) if format.is_some() || square.is_unmistakable() => square.parse(),
        Some(square) if square.is_plausible() => {
            Err(Failure::at_line(rows[0].line, "this could be an edge list or an adjacency matrix")
                .help("pass --graph-format edge-list or --graph-format matrix"))
        }
        _ if !may_be_edges && (format.is_some() || adjacency::is_shaped_like_one(rows)) => {
            Err(adjacency::not_square(rows))
        }
        _ => edge_list::parse(rows, had_attributes),
    }
}
