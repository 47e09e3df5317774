//! Damaged files: no panic, and nothing but a refusal of the input. `PROPTEST_CASES` makes it a
//! longer search.

use super::samples::{DATA, GRAPHS, PROBLEM, network, problem, rows};
use crate::failure::Cause;
use crate::input::{algorithm_file, catalogue::CATALOGUE};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::json;

const PIECES: &str = "~~\n~\n~ \
     ~,~;~\t~\"~[~]~{~}~(~)~<~>~:~0~1~-1~1e999~é~#~%~*~--~->~/*~\\~'~=~/0~W(~grad(~|~NA~1.199~ \
     [1-3]~*Network~*Vertices 2~*Partition~subgraph s~ start=\"1\"~\np \
     ~\nc~4000~99999999999999999999~9223372036854775807";
const FORMATS: [&str; 13] = [
    "edge-list",
    "matrix",
    "matrix-market",
    "graphml",
    "gml",
    "node-link",
    "adjacency-list",
    "dimacs",
    "metis",
    "pajek",
    "dot",
    "gexf",
    "sif",
];

#[test]
fn no_reader_panics_on_a_damaged_file() {
    let samples: Vec<&str> = [GRAPHS, DATA, &[PROBLEM]]
        .concat()
        .into_iter()
        .chain(CATALOGUE.iter().map(|entry| entry.1))
        .collect();
    let edits = prop::collection::vec(
        (
            any::<Index>(),
            0..12usize,
            select(PIECES.split('~').collect::<Vec<_>>()),
        ),
        1..6,
    );
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() {
        Config::default().cases
    } else {
        6000
    };
    let config = Config {
        cases,
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha)).run(
        &(select(samples), edits),
        |(sample, edits)| {
            let mut bytes = sample.as_bytes().to_vec();
            for (place, length, piece) in edits {
                let start = place.index(bytes.len() + 1);
                bytes.splice(start..(start + length).min(bytes.len()), piece.bytes());
            }
            let graphs = FORMATS
                .map(Some)
                .into_iter()
                .chain([None])
                .map(|format| network("g", &bytes, json!({"graph_format": format})).err());
            let answers =
                json!({"missing_end": "drop", "ignore_times": true, "largest_component": true, "undirected": true});
            let others = [
                network("edges", &bytes, answers).err(),
                network("matrix", &bytes, json!({"graph_header": "yes", "missing_end": "node"})).err(),
                network("g", &bytes, json!({"two_mode": "yes", "missing_end": "drop"})).err(),
                network("g", &bytes, json!({"graph_name": "1"})).err(),
                rows(&bytes, json!({"header": "yes", "comments": "no", "ignore": ["1"]})).err(),
                rows(&bytes, json!({})).err(),
                rows(
                    &bytes,
                    json!({"one_hot": ["1"], "missing": "drop", "standardize": true, "loss": "least-squares"}),
                )
                .err(),
                problem(&[("p", &bytes)], json!({"problem": "p"})).err(),
                algorithm_file::parse(&String::from_utf8_lossy(&bytes)).err(),
            ];
            for failure in graphs.chain(others).flatten() {
                prop_assert_eq!(failure.cause, Cause::BadInput);
            }
            Ok(())
        },
    );
    outcome.unwrap();
}
