//! Graph files with known answers.

use super::samples::{GRAPHS, assert_refused, encodings, network, problem, rows_of};
use serde_json::json;
use std::io::Write;

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_format_in_every_encoding_gives_the_same_graph() {
    for content in GRAPHS {
        for bytes in encodings(content)
            .into_iter()
            .chain([packed(content.as_bytes())])
        {
            let read = network("g", bytes, json!({}))
                .unwrap_or_else(|failure| panic!("{content}: {failure}"));
            assert_eq!(
                read.graph.edges().collect::<Vec<_>>(),
                [(0, 1), (0, 2), (1, 2), (2, 3)],
                "{content}"
            );
        }
    }
    assert_eq!(
        network("g", GRAPHS[15], json!({})).unwrap().names.unwrap(),
        ["a (7)", "a (8)", "9", "3"]
    );
    assert_eq!(
        network("g", GRAPHS[16], json!({})).unwrap().names.unwrap()[0],
        "R&D"
    );
}

#[test]
fn files_that_fit_no_reading_are_refused_with_their_cause() {
    for (content, cause) in [
        ("a b\nb c\nr7 r8\n", "\"r7\", \"r8\" cannot reach \"a\""),
        ("a b\nc d\nd e\n", "--graph-header yes"),
        (
            "0,1,0,0\n0,0,1,0\n0,1,0,1\n0,0,1,0\n",
            "line 1: the graph is directed",
        ),
        (
            "0,1,1,0\n1,0,1\n1,1,0,1\n0,0,1,0\n",
            "line 2: it has 3 cells",
        ),
        (
            ",b,a,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n",
            "in the same order",
        ),
        ("0 1\n1\n1 2\n", "line 2: an edge needs two nodes"),
        ("0 1 2\n1 2\n2 3\n", "another neighbour"),
        ("we saw them\nwe ran home\nsaw we not\n", "look like text"),
        ("Bay 1 Bay 2\nBay 2 Bay 3\nBay 3 Bay 4\n", "quote names"),
        ("7 8\n007 9\n", "one node or two"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n9 9 1000000000000\n",
            "past the limit",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 2\n",
            "ends after 2",
        ),
        (
            "graph [ node [ id 1 ]\n edge [ source 1 target 2 ] ]",
            "line 2: an edge names \"2\"",
        ),
        ("<graphml><graph><node id=\"a\"/>", "truncated"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "3 edges are announced"),
        ("p edge 99999999999 0\n", "past the limit"),
        ("graph { a -- b", "truncated"),
        ("PK\x03\x04", "export the sheet as CSV"),
        ("MATLAB 5.0 MAT-file", "writematrix"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
    ] {
        assert_refused(network("g", content, json!({})), cause);
    }
    assert_refused(
        network("g", format!("graph {}", "{".repeat(9999)), json!({})),
        "nesting",
    );
    assert_refused(
        network("g.gz", packed(&[b' '; 1 << 20]).repeat(513), json!({})),
        "unpacks to a size past the limit",
    );
}

#[test]
fn every_spelling_of_directed_needs_the_flag() {
    for content in [
        "a -> b\nb -> c\n",
        "% asym unweighted\n1 2\n2 3\n",
        "# Directed graph: x.txt\n1 2\n2 3\n",
        "Source,Target,Type\na,b,Directed\nb,c,Directed\n",
        "digraph { a -> b -> c }",
        "p sp 3 2\na 1 2 5\na 2 3 5\n",
        "*Vertices 3\n*Arcs\n1 2\n2 3\n",
        "graph [ directed true node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target \
         2 ] edge [ source 2 target 3 ] ]",
        r#"<graphml><graph><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b" directed="1"/><edge source="b" target="c"/></graph></graphml>"#,
        r#"{"directed": 1, "nodes": [{"id": 0}, {"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}"#,
    ] {
        assert_refused(network("g", content, json!({})), "--undirected");
        assert_eq!(
            network("g", content, json!({"undirected": true}))
                .unwrap()
                .graph
                .edge_count(),
            2,
            "{content}"
        );
    }
}

#[test]
fn two_readings_are_asked_about_and_each_flag_gives_its_own() {
    for (content, flag, answers) in [
        (
            "4 3\n1 2\n2 3\n2 4\n",
            "graph_header",
            [(json!("yes"), 3), (json!("no"), 4)],
        ),
        (
            "a,b,1\na,c,0\nb,c,1\n",
            "zero_weight",
            [(json!("no-link"), 2), (json!("link"), 3)],
        ),
        (
            "user,film\n1,1\n1,2\n2,2\n",
            "two_mode",
            [(json!("yes"), 3), (json!("no"), 1)],
        ),
        (
            "#ops,b\nb,c\nc,d\n",
            "comments",
            [(json!("yes"), 2), (json!("no"), 3)],
        ),
        (
            "1 2 3\n2 3 4\n3 4 5\n4 5 2\n5 2 6\n",
            "edge_columns",
            [(json!(["1", "2"]), 5), (json!(["2", "3"]), 5)],
        ),
    ] {
        assert_refused(network("g", content, json!({})), &flag.replace('_', "-"));
        for (answer, edges) in answers {
            assert_eq!(
                network("g", content, json!({flag: answer}))
                    .unwrap()
                    .graph
                    .edge_count(),
                edges,
                "{content}"
            );
        }
    }
    assert_refused(
        network(
            "g",
            "0 1 4\n1 2 0\n2 1 3\n3 4 2\n4 0 3\n",
            json!({"zero_weight": "link"}),
        ),
        "--graph-format adjacency-list",
    );
    assert_eq!(
        network("g", "% bip\n1 1\n1 2\n2 2\n", json!({}))
            .unwrap()
            .graph
            .nodes(),
        4
    );
}

#[test]
fn a_name_that_is_one_nodes_id_and_anothers_label_is_asked_about() {
    let graph =
        b"graph [ node [ id 0 label \"1\" ] node [ id 1 label \"0\" ] edge [ source 0 target 1 ] ]";
    let targets = |graph: &[u8], data: &str, key: Option<&str>| {
        let options = json!({"graph": "g", "data": "d", "loss": "least-squares", "node_column": "at", "node_key": key});
        problem(&[("g", graph), ("d", data.as_bytes())], options)
            .map(|read| rows_of(&read).concat().concat())
    };
    assert_refused(targets(graph, "at,y\n0,5\n1,7\n", None), "--node-key label");
    assert_eq!(
        targets(graph, "at,y\n0,5\n1,7\n", Some("label")).unwrap(),
        [7.0, 5.0]
    );
    assert_eq!(
        targets(graph, "at,y\n0,5\n1.0,7\n", Some("id")).unwrap(),
        [5.0, 7.0]
    );
    // SciPy counts a matrix's rows from 0, and MATLAB from 1.
    let matrix = b"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n";
    assert_eq!(
        targets(matrix, "at,y\n1,5\n0,7\n", None).unwrap(),
        targets(matrix, "at,y\n2,5\n1,7\n", None).unwrap()
    );
}

#[test]
fn gzip_may_be_padded_with_zeros_but_not_cut_or_followed_by_other_bytes() {
    let members = [
        packed(b"0 1\n0 2\n"),
        vec![0; 7],
        packed(b"1 2\n2 3\n"),
        vec![0; 512],
    ]
    .concat();
    assert_eq!(
        network("g.gz", &members, json!({}))
            .unwrap()
            .graph
            .edge_count(),
        4
    );
    assert_refused(
        network("g.gz", [&members[..], b"3 4\n"].concat(), json!({})),
        "cannot read it",
    );
    assert_refused(network("g.gz", &members[..20], json!({})), "cannot read it");
}
