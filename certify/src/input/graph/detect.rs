//! Chooses a graph file's format on positive evidence: a flag, a signature, the extension, or a
//! shape that holds on every line. If none fits, or two fit and differ, the user is asked.

use super::listing::Listing;
use super::reading::{Reading, settle};
use super::{
    dimacs, dot, framed, gml, matrix_market, metis, neighbours, node_link, pajek_project, shape,
    xml,
};
use crate::failure::{Failure, Result, quoted};
use crate::input::frame::Frame;
use crate::input::text::{Notes, content_lines, extension};
use crate::input::{foreign, json};
use crate::parsed::{Account, NamedGraph};
use crate::request::{GraphFormat as Format, Network};
use std::path::Path;

fn signature(text: &str) -> Result<Option<(Format, &'static str)>> {
    let start = text.trim_start();
    let is_banner = start
        .trim_start_matches('%')
        .get(..12)
        .is_some_and(|banner| banner.eq_ignore_ascii_case("MatrixMarket"));
    let is_xml = start.starts_with("<?xml")
        || start.starts_with('<') && (start.contains("<graphml") || start.contains("<gexf"));
    Ok(Some(
        match is_xml
            .then(|| xml::root(start).unwrap_or_default())
            .as_deref()
        {
            Some("graphml") => (Format::Graphml, "the outermost element is <graphml>"),
            Some("gexf") => (Format::Gexf, "the outermost element is <gexf>"),
            Some(root) => {
                return Err(Failure::input(format!(
                    "this is XML whose outermost element is {}, which certify does not read",
                    quoted(root)
                ))
                .help("export the network as GraphML or GEXF"));
            }
            None if is_banner => (
                Format::MatrixMarket,
                "it starts with the Matrix Market banner",
            ),
            None if json::without_comments_above(start).starts_with('{')
                || start.starts_with('[')
                    && serde_json::from_str::<serde::de::IgnoredAny>(start).is_ok() =>
            {
                (Format::NodeLink, "it is JSON")
            }
            None if dot::looks_like(text) => (Format::Dot, "it starts with graph { or digraph {"),
            None if gml::looks_like(text) => (Format::Gml, "it has a list graph [ … ]"),
            None if pajek_project::looks_like(text) => {
                (Format::Pajek, "it has a section *Vertices")
            }
            None if dimacs::has_header(text) => {
                (Format::Dimacs, "it starts with a line p KIND NODES EDGES")
            }
            None => return Ok(None),
        },
    ))
}

fn by_extension(extension: &str, text: &str) -> Option<Format> {
    match extension {
        "adjlist" => Some(Format::AdjacencyList),
        "sif" => Some(Format::Sif),
        "metis" => Some(Format::Metis),
        "graph" if metis::parse(text).is_ok() => Some(Format::Metis),
        "dot" | "gv" => Some(Format::Dot),
        "gml" => Some(Format::Gml),
        "col" | "clq" | "dimacs" | "gr" if dimacs::has_only_its_lines(text) => Some(Format::Dimacs),
        "edgelist" | "ncol" => Some(Format::EdgeList),
        _ => None,
    }
}

/// DIMACS without its `p` line could be a star of weighted links around a node called e or a.
fn bare_dimacs(text: &str, name: &str, request: &Network, notes: &mut Notes) -> Result<Reading> {
    let dimacs = Reading::new(
        Format::Dimacs,
        "each link is a line such as e 1 2",
        dimacs::parse(text)?,
    );
    if dimacs.listing.is_clean() || dimacs::has_comments(text) {
        return Ok(dimacs);
    }
    match shape::parse(text, name, Some(Format::EdgeList), request, notes) {
        Ok(star) => settle(
            vec![
                dimacs,
                Reading {
                    flags: "--graph-format edge-list".into(),
                    ..star
                },
            ],
            1,
        ),
        Err(_) => Ok(dimacs),
    }
}

fn reading(text: &str, path: &Path, request: &Network, notes: &mut Notes) -> Result<Reading> {
    let name = &path.file_name().unwrap_or_default().to_string_lossy();
    let extension = &extension(path);
    let settles_a_list = !request.edge_columns.is_empty() || request.two_mode.is_some();
    let chosen = match request
        .graph_format
        .or(settles_a_list.then_some(Format::EdgeList))
    {
        Some(format) => Some((format, "a flag says so".into())),
        None => {
            foreign::refuse_text(
                content_lines(text).next().map_or("", |(_, line)| line),
                extension,
            )?;
            let signed = signature(text)?.map(|(format, evidence)| (format, evidence.into()));
            signed.or_else(|| {
                Some((
                    by_extension(extension, text)?,
                    format!("its name ends in .{extension}"),
                ))
            })
        }
    };
    if request.graph_name.is_some() && !matches!(chosen, Some((Format::Pajek, _))) {
        return Err(Failure::input(
            "--graph-name chooses a network in a Pajek project, and this is not one",
        ));
    }
    let (format, evidence) = match chosen {
        Some(chosen) => chosen,
        None if dimacs::has_only_its_lines(text) => return bare_dimacs(text, name, request, notes),
        None => return shape::parse(text, name, None, request, notes),
    };
    let listing: Listing = match format {
        Format::MatrixMarket => matrix_market::parse(text)?,
        Format::Graphml | Format::Gexf => xml::parse(text)?,
        Format::Gml => gml::parse(text)?,
        Format::NodeLink => node_link::parse(text)?,
        Format::Dimacs => dimacs::parse(text)?,
        Format::Metis => metis::parse(text)?,
        Format::Pajek => pajek_project::parse(text, request.graph_name.as_deref())?,
        Format::Dot => dot::parse(text)?,
        Format::Sif => neighbours::sif(text)?,
        Format::EdgeList | Format::Matrix | Format::AdjacencyList => {
            shape::parse(text, name, Some(format), request, notes)?.listing
        }
    };
    Ok(Reading::new(format, evidence, listing))
}

fn assembled(reading: Reading, request: &Network, notes: &mut Notes) -> Result<NamedGraph> {
    let Reading {
        format,
        evidence,
        listing,
        ..
    } = reading;
    // Comments are no cause for a warning, but an account of the file lists them.
    let comments =
        (listing.comments > 0).then(|| format!("skipped {} lines of comments", listing.comments));
    let network = listing.assemble(request, notes)?;
    let account = Account {
        format: format.to_string(),
        evidence,
        notes: comments.into_iter().chain(notes.iter().cloned()).collect(),
    };
    Ok(NamedGraph {
        account: Some(account),
        ..network
    })
}

/// The graph in the file at this path.
pub fn parse(text: &str, path: &Path, request: &Network, notes: &mut Notes) -> Result<NamedGraph> {
    assembled(reading(text, path, request, notes)?, request, notes)
}

/// The graph in a table that the caller holds.
pub fn of_frame(frame: &Frame, request: &Network, notes: &mut Notes) -> Result<NamedGraph> {
    let reading = framed::reading(frame, request, notes);
    reading
        .and_then(|reading| assembled(reading, request, notes))
        .map_err(framed::by_row)
}
