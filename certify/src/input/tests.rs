//! The readers on small files of every format, on ambiguous ones, and on damaged ones.

use super::graph::{self, Format, Policy};
use super::problem_file::ProblemFile;
use super::{data, json, text};
use crate::failure::Result;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// A triangle 0, 1, 2 with node 3 hanging on node 2.
const GRAPHS: [&str; 19] = [
    "0 1\n0 2\n1 2\n2 3\n",
    "# comment\n1\t2\n1\t3\n2\t3\n3\t4\n4\t4\n2\t1\n",
    "My network\n\nsource;target;weight\na;b;0,5\na;c;1\n;;\nb;c;2\nc;d;1\n",
    "0 1 {'weight': 2, 'kind': 'x'}\n0 2 {}\n1 2 {}\n2 3 {}\n",
    "1.0e+01 1.1e+01 0,5\n10 12 0,5\n11 12 1,5\n12 13 2,5\n",
    ",source,target\n0,a,b\n1,a,c\n2,b,c\n3,c,d\n",
    "left,right\n0,1\n0,2\n1,2\n2,3\n",
    "\"a, x\",b\n\"a, x\",c\nb,c\nc,d\n",
    "u v\nu w\nv w\nw x\n",
    "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    ",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n",
    "a b c d\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    ",0,1,2,3\n0,0,1,1,0\n1,1,0,1,0\n2,1,1,0,1\n3,0,0,1,0\n",
    "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 6\n1 1 4\n2 1 1\n3 1 1\n3 2 -1\n4 3 1\n4 1 0\n",
    "%%MatrixMarket matrix array integer symmetric\n4 4\n0\n1\n1\n0\n0\n1\n0\n0\n1\n0\n",
    "Creator \"x\"\ngraph [ node [ id 7 label \"a\" graphics [ id 1 ] ] node [ id 8 label \"a\" ] node [ id 9 ] node [ id 3 ]\n edge [ source 7 target 8 ] edge [ source 7 target 9 ] edge [ source 8 target 9 ] edge [ source 9 target 3 ] ]",
    r#"<graphml><key id="k" for="node" attr.name="label"/><graph edgedefault="undirected"><edge source="c" target="d"/><node id="a"><data key="k">R&amp;D</data></node><node id="b"/><node id="c"/><node id="d"/><edge source="a" target="b"/><edge source="a" target="c"/><edge source="b" target="c"/></graph></graphml>"#,
    r#"{"nodes": [{"id": 0}, {"id": "b"}, {"id": [1, 2]}, {"id": 3}], "links": [{"source": 0, "target": "b"}, {"source": 0, "target": [1, 2]}, {"source": "b", "target": [1, 2]}, {"source": 3, "target": [1, 2]}]}"#,
    r#"{"nodes": [{"id": 0}, {"id": 1}, {"id": 2}, {"id": 3}], "edges": [{"source": 0, "target": 1}, {"source": 0, "target": 2}, {"source": 1, "target": 2}, {"source": 3, "target": 2}]}"#,
];

/// The rows (1.5, 0) and (−2, 4), of which the first has the label that sorts last.
const DATA: [&str; 6] = [
    "a,b,kind\n1.5,0,yes\n-2,4,no\n",
    "Trial 3\nsep=;\na;b;kind\n1,5;0;2\n\n−2;4;1\n",
    "1.5 0 1\n-2 4 0\n",
    ",a,b,y\n0,\"1,5\",0,10\n1,-2,4,9\n",
    "+1 1:1.5\n-1 1:-2 2:4 # note\n",
    "1 0:1.5\n0 0:-2 1:4\n",
];

const PROBLEM: &str = r#"{"version": 1, "nodes": 2, "edges": [[0, 1]], "costs": [{"hessian": [[0.1]], "linear": [1]}, {"hessian": [["1/3"]], "linear": [0]}]}"#;

fn network(content: &str, format: Option<Format>) -> Result<graph::NamedGraph> {
    graph::parse(content, format)?.assemble(Policy::default())
}

fn labelled(content: &str) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
    let examples = data::parse(content, &data::Layout::default())?;
    Ok((examples.rows.iter().map(|row| row.features.clone()).collect(), examples.labels()?))
}

fn encodings(content: &str) -> [Vec<u8>; 4] {
    let windows = format!("\u{feff}{}", content.replace('\n', "\r\n"));
    [
        content.into(),
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        content.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ]
}

#[test]
fn every_format_in_every_encoding_gives_the_same_thing() {
    for (content, bytes) in GRAPHS.iter().flat_map(|content| encodings(content).map(|bytes| (content, bytes))) {
        let read =
            network(&text::decode(&bytes).unwrap(), None).unwrap_or_else(|failure| panic!("{content}: {failure:?}"));
        assert_eq!(read.graph.edges().collect::<Vec<_>>(), [(0, 1), (0, 2), (1, 2), (2, 3)], "{content}");
    }
    for bytes in DATA.iter().flat_map(|content| encodings(content)) {
        assert_eq!(
            labelled(&text::decode(&bytes).unwrap()).unwrap(),
            (vec![vec![1.5, 0.0], vec![-2.0, 4.0]], vec![1.0, -1.0])
        );
    }
    assert_eq!(network(GRAPHS[15], None).unwrap().names.unwrap(), ["a (7)", "a (8)", "9", "3"]);
    assert_eq!(network(GRAPHS[16], None).unwrap().names.unwrap()[0], "R&D");
}

#[test]
fn doubtful_files_are_refused_with_their_cause() {
    let graphs = [
        ("0 1\n1 0\n", "edge list or an adjacency matrix"),
        ("a b\nb c\nr7 r8\n", "\"r7\", \"r8\" cannot reach \"a\""),
        ("a b\nc d\nd e\n", "2 separate parts"),
        ("0,1,0,0\n0,0,1,0\n0,1,0,1\n0,0,1,0\n", "line 1: the graph is directed"),
        ("0,1,1,0\n1,0,1\n1,1,0,1\n0,0,1,0\n", "line 2: it has 3 cells"),
        (",b,a,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", "in the same order"),
        ("0 1\n1\n1 2\n", "line 2: an edge needs two nodes"),
        ("0 1 2\n1 2\n2 3\n", "another neighbour"),
        ("%%MatrixMarket matrix coordinate pattern general\n9 9 1000000000000\n", "past the limit"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 2\n", "ends after 2"),
        ("graph [ node [ id 1 ]\n edge [ source 1 target 2 ] ]", "line 2: an edge names \"2\""),
        ("<graphml><graph><node id=\"a\"/>", "truncated"),
    ];
    let data = [
        ("a,b,y\n1,,0\n2,3,1\n", "line 2, column 2 (\"b\"): the value is missing"),
        ("NA,1,0\n2,3,1\n", "line 1, column 1: \"NA\" is not a number"),
        ("a;y\n1,234;0\n2;1\n", "decimals or thousands"),
        ("a,y\n1,x\n2,y\n3,z\n", "line 4, column 2 (\"y\"): \"z\" is a third label"),
        ("a,y\n1,0\n#DIV/0!,1\n2,1\n", "line 3, column 1"),
        ("1 99999999999:1\n", "past the limit"),
    ];
    let refusals = graphs.map(|(content, cause)| (network(content, None).err(), cause)).into_iter();
    for (failure, cause) in refusals.chain(data.map(|(content, cause)| (labelled(content).err(), cause))) {
        assert!(failure.as_ref().is_some_and(|failure| failure.message.contains(cause)), "{cause}: {failure:?}");
    }
    assert_eq!(network("a,b\nb,c\n", None).unwrap().graph.edge_count(), 2);
    assert_eq!(network("0 1\n1 0\n", Some(Format::Matrix)).unwrap().graph.edge_count(), 1);
}

#[test]
fn no_reader_panics_on_a_damaged_file() {
    let pieces = [
        "",
        "",
        "\n",
        " ",
        ",",
        ";",
        "\t",
        "\"",
        "[",
        "]",
        "{",
        "}",
        "<",
        ">",
        ":",
        "0",
        "-1",
        "1e999",
        "é",
        "#",
        "99999999999999999999",
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..12usize, select(pieces.to_vec())), 1..5);
    let config = Config { cases: 6000, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha)).run(
        &(select([&GRAPHS[..], &DATA, &[PROBLEM]].concat()), edits),
        |(sample, edits)| {
            let mut bytes = sample.as_bytes().to_vec();
            for (place, length, piece) in edits {
                let start = place.index(bytes.len() + 1);
                bytes.splice(start..(start + length).min(bytes.len()), piece.bytes());
            }
            let Ok(content) = text::decode(&bytes) else { return Ok(()) };
            let formats = <Format as clap::ValueEnum>::value_variants().iter().copied().map(Some).chain([None]);
            let problem = json::parse::<ProblemFile>(&content).and_then(|file| file.validate(Policy::default()));
            for failure in formats
                .map(|format| network(&content, format).err())
                .chain([labelled(&content).err(), problem.err()])
                .flatten()
            {
                prop_assert_eq!(failure.code, 2);
            }
            Ok(())
        },
    );
    outcome.unwrap();
}
