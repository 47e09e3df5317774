//! Data files with known answers.

use super::samples::{DATA, assert_refused, encodings, problem, rows, rows_of};
use serde_json::json;

#[test]
fn every_format_in_every_encoding_gives_the_same_rows() {
    for (content, bytes) in DATA
        .iter()
        .flat_map(|content| encodings(content).map(|bytes| (content, bytes)))
    {
        assert_eq!(
            rows(bytes, json!({})).unwrap_or_else(|failure| panic!("{content}: {failure}")),
            [[1.5, 0.0, 1.0], [-2.0, 4.0, -1.0]],
            "{content}"
        );
    }
}

#[test]
fn each_refusal_names_the_way_out() {
    for (content, words) in [
        (
            "a,b,y\n1,,0\n2,3,1\n",
            "line 2, column 2 (\"b\"): the value is missing\nhelp: pass --missing drop",
        ),
        (
            "NA,1,0\n2,3,1\n",
            "line 1, column 1: \"NA\" is not a number",
        ),
        ("a;y\n1,234;0\n2;1\n", "decimals or thousands"),
        (
            "a,y\n1,x\n2,y\n3,z\n",
            "line 4, column 2 (\"y\"): \"z\" is a third label",
        ),
        ("a,y\n1,x\n2,y\n3,z\n", "--positive"),
        (
            "kind,a,y\nleg,1,0\narm,2,1\n",
            "--target kind if it is what to predict, --one-hot kind",
        ),
        ("a,y\n1,0\n#DIV/0!,1\n2,1\n", "line 3, column 1"),
        ("1 99999999999:1\n", "past the limit"),
        ("1,2 1:0.5\n2 1:1.5\n", "several labels"),
        ("0,1,2\n3,4,1\n5,6,0\n", "--header yes"),
        ("0,0.5,1\n1,0.7,0\n2,0.1,1\n3,0.2,0\n", "--ignore 1"),
        ("@relation x\n", "ARFF"),
    ] {
        assert_refused(rows(content, json!({})), words);
    }
}

#[test]
fn the_flags_shape_the_features() {
    let table = "id,kind,a,y\n7,leg,1,cat\n8,arm,?,dog\n9,arm,3,dog\n5,eye,4,fox\n";
    let options =
        json!({"ignore": ["1"], "one_hot": ["kind"], "missing": "drop", "positive": "dog"});
    assert_eq!(
        rows(table, options).unwrap(),
        [
            [0.0, 0.0, 1.0, 1.0, -1.0],
            [1.0, 0.0, 0.0, 3.0, 1.0],
            [0.0, 1.0, 0.0, 4.0, -1.0]
        ]
    );
    let numbers = rows("size,y\n10,1\n9,0\n", json!({"one_hot": ["size"]})).unwrap();
    assert_eq!(numbers, [[0.0, 1.0, 1.0], [1.0, 0.0, -1.0]]);
    assert_eq!(
        rows("2.5\n3 2:1\n", json!({"loss": "least-squares"})).unwrap(),
        [[0.0, 0.0, 2.5], [0.0, 1.0, 3.0]]
    );
}

#[test]
fn rounding_is_not_blown_up() {
    let table = "a,b,c,y\n0.7,0,1e-20,1\n0.7000000000000001,5.551115123125783e-17,3e-20,0\n";
    let found = rows(table, json!({"standardize": true})).unwrap();
    assert!(
        found[0][..2] == [0.0; 2] && found[1][..2] == [0.0; 2] && (found[1][2] - 1.0).abs() < 1e-12,
        "{found:?}"
    );
}

#[test]
fn a_file_for_each_node_gives_what_one_table_does() {
    let graph = ("g", &b"north south\n"[..]);
    let whole = (
        "d",
        &b"at,k,a,y\nnorth,u,1,no\nnorth,v,2,no\nsouth,w,6,yes\n"[..],
    );
    let parts = [
        graph,
        ("s-north", b"k,a,y\nu,1,no\nv,2,no\n"),
        ("s-south", b"k;a;y\nw;6;yes\n"),
    ];
    let options = |data, column| json!({"graph": "g", "data": data, "node_column": column, "loss": "logistic", "one_hot": ["k"], "standardize": true});
    let one = problem(&[graph, whole], options("d", Some("at"))).unwrap();
    let many = problem(&parts, options("s-{node}", None)).unwrap();
    assert_eq!(rows_of(&one), rows_of(&many));
    assert_refused(
        problem(&parts[..2], options("s-{node}", None)),
        "s-south: cannot read",
    );
    assert_refused(
        problem(
            &[graph, parts[1], ("s-south", b"a,k,y\n6,w,yes\n")],
            options("s-{node}", None),
        ),
        "same columns",
    );
}
