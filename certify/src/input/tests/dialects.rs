//! What formats allow beyond their plainest form, and the messages for what they do not.

use super::samples::{PROBLEM, assert_refused, network, problem};
use crate::input::algorithm_file;
use serde_json::json;

#[test]
fn a_graphml_key_for_all_elements_speaks_of_the_element_that_it_is_in() {
    for domain in ["for='all'", ""] {
        let content = format!(
            "<graphml><key id='n' {domain} attr.name='label'/><key id='w' {domain} \
             attr.name='weight'><default>0</default></key><graph><node id='1'><data \
             key='n'>a</data></node><node id='2'/><node id='3'><data \
             key='w'>0</data></node><data key='n'>the graph</data><edge source='1' \
             target='3'/><edge source='1' target='2'><data key='w'>2</data><data key='n'>a \
             link</data></edge><edge source='2' target='3'><data key='w'>1</data></edge><data \
             key='w'>0</data></graph></graphml>"
        );
        assert_refused(network("g", &content, json!({})), "--zero-weight");
        let read = network("g", &content, json!({"zero_weight": "no-link"})).unwrap();
        assert_eq!(read.names.unwrap(), ["a", "2", "3"]);
        assert_eq!(read.graph.edges().collect::<Vec<_>>(), [(0, 1), (1, 2)]);
    }
}

/// The counts are those of Graphviz's `gc`.
#[test]
fn a_dot_subgraph_is_found_as_graphviz_finds_it() {
    for (content, edges) in [
        (
            "graph { subgraph s { subgraph t { a } } subgraph s { subgraph t { b } } hub -- subgraph s { c } }",
            3,
        ),
        (
            "graph { subgraph p { subgraph s { a } } a -- b; hub -- subgraph s { b } }",
            2,
        ),
        (
            "strict graph { hub -- subgraph s { a } -- x -- subgraph s { b } }",
            4,
        ),
    ] {
        assert_eq!(
            network("g", content, json!({})).unwrap().graph.edge_count(),
            edges,
            "{content}"
        );
    }
}

#[test]
fn dimacs_without_its_header_is_told_from_a_star() {
    let star = "e 1 5\ne 2 7\n";
    assert_refused(
        network("g", star, json!({})),
        "--graph-format dimacs or --graph-format edge-list",
    );
    assert_eq!(
        network("g", star, json!({"graph_format": "edge-list"}))
            .unwrap()
            .graph
            .nodes(),
        3
    );
    assert_refused(network("g.col", star, json!({})), "not connected");
    assert_refused(
        network("g", "c----\na 1 2 5\na 2 3 5\n", json!({})),
        "--undirected",
    );
}

#[test]
fn lines_that_could_hold_links_are_never_passed_over() {
    for (content, cause) in [
        (
            "*Vertices 3\n*Edges\n1 2\n*Ties\n2 3\n",
            "line 4: the section \"*ties\"",
        ),
        ("*Vertices 2\n*Events\nTI 1\nAE 1 2\n", "--changing"),
        ("*Partition p\n*Vertices 2\n1\n2\n", "no network"),
        ("p edge 3 2\ne 1 2\nu 2 3\n", "2 edges are announced"),
        (
            "p edge 2 1\ne 1 2\np edge 3 1\ne 2 3\n",
            "line 3: a second graph",
        ),
    ] {
        assert_refused(network("g", content, json!({})), cause);
    }
}

#[test]
fn a_mistake_in_a_version_or_in_json_is_named() {
    let read = |content: String| problem(&[("p", content.as_bytes())], json!({"problem": "p"}));
    for version in ["1.0", "\"1\""] {
        assert_refused(
            read(PROBLEM.replace("\"version\": 1", &format!("\"version\": {version}"))),
            "write \"version\": 1",
        );
        assert_refused(
            algorithm_file::parse(&format!("version = {version}\nname = \"x\"\n")),
            "write version = 1",
        );
    }
    for comment in ["// x\n", "/* x */", "# x\n"] {
        for place in ["{\"version", "\"nodes", ", \"edges", "[[0, 1]]"] {
            assert_refused(
                read(PROBLEM.replace(place, &format!("{comment}{place}"))),
                "JSON has no comments",
            );
        }
        assert_refused(
            read(format!("{PROBLEM}\n{comment}")),
            "JSON has no comments",
        );
        assert_refused(
            network("g", format!("{comment}{{\"nodes\": []}}"), json!({})),
            "JSON has no comments",
        );
    }
    for number in ["NaN", "-Infinity"] {
        assert_refused(read(PROBLEM.replace("0.1", number)), "not numbers in JSON");
    }
}
