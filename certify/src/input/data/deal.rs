//! Reads a data set, and gives each row to its node.

use super::sheet::Sheet;
use super::standardize::{self, Scale};
use super::survey::{Encoding, Survey};
use super::{libsvm, tabular};
use crate::failure::{Failure, Result, quoted};
use crate::input::graph::{Account, NamedGraph};
use crate::input::{foreign, text};
use crate::report::inspect::Column;
use crate::request::Problem;
use crate::session::Session;
use crate::team::{Alone, Team};
use a2dmm_solver::{Dataset, limits};
use std::path::{Path, PathBuf};

/// Stands for a node's name in the path of its own file.
const NODE: &str = "{node}";

pub struct Data {
    /// The rows of the held nodes.
    pub dataset: Dataset,
    pub account: Account,
    pub columns: Vec<Column>,
    pub features: Vec<String>,
    /// The column that is predicted, as messages name it.
    pub target: String,
    /// How many rows each held node has.
    pub rows: Vec<usize>,
    pub scales: Option<Vec<Scale>>,
}

fn sheet(path: &Path, request: &Problem, session: &Session) -> Result<Sheet> {
    let sheet = text::read(path, session, |content, notes| {
        foreign::refuse_text(text::content_lines(content).next().map_or("", |(_, line)| line), &text::extension(path))?;
        if libsvm::looks_like(content) {
            libsvm::parse(content, request, notes)
        } else {
            tabular::parse(content, request, notes)
        }
    });
    sheet.map(|sheet| Sheet { path: path.into(), ..sheet })
}

/// The file of each held node. They are named as the nodes are in the user's own tool.
fn own_files(
    pattern: &str,
    request: &Problem,
    network: &NamedGraph,
    held: &[usize],
    session: &Session,
) -> Result<Vec<PathBuf>> {
    let keys = network.keys(request.node_key);
    let paths = |key| {
        held.iter().map(|&node| PathBuf::from(pattern.replace(NODE, &network.called(node, key)))).collect::<Vec<_>>()
    };
    let candidates: Vec<Vec<PathBuf>> = keys.iter().copied().map(paths).collect();
    let present =
        |paths: &Vec<PathBuf>| paths.iter().filter(|path| session.inputs.contains_key(*path) || path.exists()).count();
    let counts: Vec<Vec<usize>> = session.team.gather(Ok(candidates.iter().map(present).collect()))?;
    let found = |k: usize| counts.iter().map(|own| own[k]).sum::<usize>();
    let nodes = network.graph.nodes();
    if let (&[a, b], true) = (&keys[..], (0..keys.len()).all(|k| found(k) == nodes))
        && let Some(node) = (0..nodes).find(|&node| network.called(node, a) != network.called(node, b))
    {
        let [first, second] = [a, b].map(|key| quoted(&pattern.replace(NODE, &network.called(node, key))));
        return Err(Failure::input(format!(
            "the file of the node {} could be {first} or {second}",
            quoted(&network.name(node))
        ))
        .help(format!("pass --node-key {a} for the first, or --node-key {b} for the second")));
    }
    Ok(candidates[(0..keys.len()).rev().max_by_key(|&k| found(k)).unwrap_or(0)].clone())
}

/// The node of each row of a file that all nodes share.
fn owners(sheet: &Sheet, request: &Problem, network: &NamedGraph) -> Result<Vec<usize>> {
    if request.node_column.is_none() {
        return Ok((0..sheet.rows.len()).map(|turn| turn % network.graph.nodes()).collect());
    }
    let names: Vec<(usize, &str)> =
        sheet.rows.iter().map(|row| (row.line, row.owner.as_deref().unwrap_or_default())).collect();
    network.find(&names, request.node_key).map_err(|failure| failure.in_file(&sheet.path))
}

fn warn_of_idle_nodes(owners: &[usize], nodes: usize, session: &Session) {
    let mut has_rows = vec![false; nodes];
    owners.iter().for_each(|&node| has_rows[node] = true);
    let (idle, rows) = (has_rows.iter().filter(|has| !**has).count(), owners.len());
    if idle > 0 {
        let fewer = if rows < nodes { "there are fewer rows than nodes: " } else { "" };
        session.warn(format!(
            "{fewer}{idle} of the {nodes} nodes have none of the {rows} rows, so their cost is the regularization alone"
        ));
    }
}

/// The data of the nodes in `held`, which is increasing. With a file for each node, only theirs are opened.
pub fn load(path: &Path, request: &Problem, network: &NamedGraph, held: &[usize], session: &Session) -> Result<Data> {
    let pattern = path.to_str().filter(|pattern| pattern.contains(NODE));
    if pattern.is_some() && request.node_column.is_some() {
        return Err(Failure::input("with a file for each node there is no --node-column")
            .help("leave that column out with --ignore"));
    }
    let paths = pattern.map_or(Ok(vec![path.into()]), |pattern| own_files(pattern, request, network, held, session))?;
    let mut sheets: Vec<Sheet> =
        session.team.agree(paths.iter().map(|path| sheet(path, request, session)).collect())?;
    // A file that all nodes share has been seen whole by every process.
    let team: &dyn Team = if pattern.is_some() { session.team } else { &Alone };
    let mut surveys = team
        .gather(Ok(held
            .iter()
            .zip(&sheets)
            .map(|(&node, sheet)| (node, Survey::of(sheet, request)))
            .collect::<Vec<_>>()))?
        .concat();
    surveys.sort_by_key(|(node, _)| *node);
    let surveys: Vec<Survey> = surveys.into_iter().map(|(_, survey)| survey).collect();
    let encoding = Encoding::agreed(&surveys, request)?;
    sheets.iter_mut().for_each(|sheet| sheet.rows.iter_mut().for_each(|row| encoding.encode(row, sheet.decimal)));

    let (width, rows) = (encoding.features.len(), surveys.iter().map(|survey| survey.rows).sum::<usize>());
    let sparse = !request.standardize && 4 * surveys.iter().map(|survey| survey.numbers).sum::<usize>() < rows * width;
    limits::check("values in the data", if sparse { 0 } else { rows as u128 * width as u128 }, limits::ENTRIES)?;
    let scales = request.standardize.then(|| standardize::scales(&sheets, team, width, rows)).transpose()?;
    for (name, _) in encoding
        .features
        .iter()
        .zip(scales.iter().flatten())
        .filter(|(_, scale)| scale.deviation == 0.0 && surveys[0].rows > 1)
        .take(3)
    {
        session
            .warn(format!("{} is constant, at least but for rounding, so --standardize makes it zero", quoted(name)));
    }
    let (account, mut dataset, mut counts) =
        (sheets[0].account.clone(), Dataset::new(held.len(), width)?, vec![0; held.len()]);
    for (k, sheet) in sheets.into_iter().enumerate() {
        let owners =
            if pattern.is_some() { vec![held[k]; sheet.rows.len()] } else { owners(&sheet, request, network)? };
        if pattern.is_none() {
            warn_of_idle_nodes(&owners, network.graph.nodes(), session);
        }
        for (row, place) in
            sheet.rows.into_iter().zip(owners).filter_map(|(row, node)| Some((row, held.binary_search(&node).ok()?)))
        {
            let target = encoding.target(&row, sheet.decimal).map_err(|failure| failure.in_file(&sheet.path))?;
            let pushed = if sparse {
                dataset.push_sparse(place, &row.numbers, target)
            } else {
                let mut values = standardize::dense(&row, width);
                for (value, Scale { mean, deviation }) in values.iter_mut().zip(scales.iter().flatten()) {
                    *value = if *deviation == 0.0 { 0.0 } else { (*value - mean) / deviation };
                }
                dataset.push(place, &values, target)
            };
            pushed.map_err(|error| Failure::at_line(row.line, error).in_file(&sheet.path))?;
            counts[place] += 1;
        }
    }
    Ok(Data {
        dataset,
        account,
        columns: encoding.columns,
        features: encoding.features,
        target: surveys[0].target.clone(),
        rows: counts,
        scales,
    })
}
