//! Files with two readings: each is asked about, and each answer gives its own reading.

use super::samples::{assert_refused, network, problem, rows};
use serde_json::{Value, json};

fn names(name: &str, content: &str, options: Value) -> Vec<String> {
    network(name, content, options)
        .unwrap_or_else(|failure| panic!("{content}: {failure}"))
        .names
        .unwrap()
}

#[test]
fn a_missing_value_at_the_end_of_a_link_is_no_node() {
    for content in [
        "from,to\n3,2\n1,2\n2,NA\n",
        "NA,3\n3,2\n1,2\n",
        "left;right\n3;2.0\n1;2.0\n2;NaN\n",
        "3\t2\t0.5\n2\tNULL\t0.7\n1\t2\t0.1\n",
        "2 3\n#N/A 2\n1 2\n",
        "3,2\n2,\n2,1\n3,\n",
        ",2,0.5\n3,2,0.5\n1,2,0.5\n",
        "3 2 7\n2  7\n1 2 7\n",
        "\"3\" \"2\" 7\n\"2\" \"\" 7\n\"1\" \"2\" 7\n",
        "1: 2 None\n2: 1 3\n3: 2\n",
        "graph { 1 -- 2 -- 3 -- NA }",
        "*Vertices 4\n4 nan\n*Edges\n1 2\n2 3\n3 4\n",
        r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": null}], "links": [{"source": 1, "target": 2}, {"source": 2, "target": 3}, {"source": 3, "target": null}]}"#,
    ] {
        assert_refused(network("g", content, json!({})), "--missing-end drop");
        assert_eq!(
            names("g", content, json!({"missing_end": "drop"})),
            ["1", "2", "3"],
            "{content}"
        );
    }
    assert_eq!(
        names("g", "EU,NA\nNA,SA\n", json!({"missing_end": "node"})),
        ["EU", "NA", "SA"]
    );
    assert_eq!(names("g", "Na,Cl\nCl,K\n", json!({})), ["Na", "Cl", "K"]);
    assert_eq!(
        names("g", "*Vertices 2\n1 NA\n2 ZA\n*Edges\n1 2\n", json!({})),
        ["NA", "ZA"]
    );
    assert_refused(
        network("g", "1,2,NA\n2,1,3\n3,2,NA\n", json!({})),
        "--graph-format adjacency-list",
    );
    // The end that is there stays a node.
    assert_refused(
        network("g", "a,b\nb,c\nd,NA\n", json!({"missing_end": "drop"})),
        "\"d\" cannot reach",
    );
    assert_refused(
        network("g", "u,f\n1,1\n1,NA\n", json!({"two_mode": "yes"})),
        "--missing-end",
    );
    assert_refused(
        network("ring:3", "", json!({"missing_end": "drop"})),
        "needs --graph with a file",
    );
}

#[test]
fn a_square_table_is_what_its_comments_or_its_name_say_and_is_otherwise_asked_about() {
    let square = "1 2 1 100\n2 3 1 200\n3 4 1 300\n4 5 1 400\n";
    let nodes = |name: &str, above: &str| names(name, &format!("{above}{square}"), json!({})).len();
    for (name, above) in [
        ("out.x", ""),
        ("net_edges.txt", ""),
        ("g", "% sym\n"),
        ("g", "# from to w t\n"),
    ] {
        assert_eq!(nodes(name, above), 5, "{name} {above}");
    }
    for (name, above) in [("adjacency.txt", ""), ("g", "# type: matrix\n")] {
        assert_eq!(nodes(name, above), 4, "{name} {above}");
    }
    for (name, above) in [
        ("g", ""),
        ("out.txt", "# 4 edges\n"),
        ("edges.txt", "# a matrix\n"),
        ("g", "a b w t\n"),
    ] {
        let asked = network(name, format!("{above}{square}"), json!({}));
        assert_refused(asked, "--graph-format matrix or --graph-format edge-list");
    }
    // Nothing but a matrix has these rows, whatever the file is called.
    assert_eq!(
        names(
            "links.csv",
            "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
            json!({})
        )
        .len(),
        4
    );
    assert_eq!(
        names("g", "0.5 0.5 0\n0.25 0.5 0.25\n0 0.5 0.5\n", json!({})),
        ["0", "1", "2"]
    );
    assert_eq!(
        names("out.x", &format!("{square}5 6 1 500\n"), json!({})).len(),
        6
    );
}

#[test]
fn a_damaged_matrix_from_r_is_not_taken_for_an_edge_list() {
    let matrix = ",V1,V2,V3,V4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n";
    for damaged in [
        matrix.replace("\n1,", "\nn/a,"),
        matrix.replace("4,0,0,1,0\n", ""),
        matrix.replace('\n', ",x\n"),
    ] {
        assert_refused(
            network("g", damaged, json!({"zero_weight": "link"})),
            "matrix",
        );
    }
    assert_eq!(
        names("g", "V1,V2,V3,V4\n1,2,5,7\n2,3,5,8\n", json!({})),
        ["1", "2", "3"]
    );
}

#[test]
fn links_that_exist_at_different_times_are_not_united_unasked() {
    let gexf = |node: &str, edge: &str| {
        let nodes = format!("<node id='a'/><node id='b'/><node id='c' {node}</node>");
        let weight = "<attributes class='edge'><attribute id='w' title='Weight'/></attributes>";
        format!(
            "<gexf><graph>{weight}{nodes}<edge source='a' target='b'/><edge source='b' \
             target='c' {edge}</edge></graph></gexf>"
        )
    };
    for content in [
        &gexf(">", "start='5' end='6'>"),
        &gexf(">", "timestamps='&lt;[1, 2]&gt;'>"),
        &gexf(">", "><spells><spell end='6'/></spells>"),
        &gexf(
            ">",
            "><attvalues><attvalue for='w' value='1' start='2'/></attvalues>",
        ),
        &gexf("start='5'>", ">"),
        "*Vertices 3\n*Edges\n1 2 1 [1-2]\n2 3 1 [5-*]\n",
        "*Vertices 3\n3 \"c\" [4]\n*Edges\n1 2\n2 3\n",
        "Source,Target,Start,End\na,b,1,2\nb,c,5,6\n",
        "graph { a -- b [start=1]; b -- c [start=5] }",
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 end 2 ] \
         edge [ source 2 target 3 ] ]",
        "<graphml><key id='k' attr.name='end'/><graph><node id='a'/><node id='b'/><node \
         id='c'/><edge source='a' target='b'/><edge source='b' target='c'><data \
         key='k'>2</data></edge></graph></graphml>",
        r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 1, "target": 2, "spells": [[1, 2]]}, {"source": 2, "target": 3}]}"#,
    ] {
        for words in ["different times", "--redraw", "--changing"] {
            assert_refused(network("g", content, json!({})), words);
        }
        assert_eq!(
            names("g", content, json!({"ignore_times": true})).len(),
            3,
            "{content}"
        );
    }
    assert_eq!(
        names(
            "g",
            &gexf(
                "><attvalues><attvalue for='0' value='1' end='2'/></attvalues>",
                ">"
            ),
            json!({})
        )
        .len(),
        3
    );
    assert_eq!(names("g", "start,end\na,b\nb,c\n", json!({})).len(), 3);
}

#[test]
fn one_network_of_a_project_is_chosen_by_name_or_number() {
    let project =
        "*Network day\n*Vertices 2\n*Edges\n1 2\n*Network night\n*Vertices 3\n*Edges\n1 2\n2 3\n";
    assert_refused(
        network("g.paj", project, json!({})),
        "2, \"night\": 3 nodes and 2 edges",
    );
    assert_eq!(
        names("g.paj", project, json!({"graph_name": "night"})).len(),
        3
    );
    assert_eq!(names("g.paj", project, json!({"graph_name": "1"})).len(), 2);
    assert_refused(
        network("g.paj", project, json!({"graph_name": "3"})),
        "0 networks are called",
    );
    assert_refused(
        network("g", "1 2\n", json!({"graph_name": "1"})),
        "Pajek project",
    );
}

#[test]
fn a_point_marks_thousands_only_on_evidence() {
    let first = |content: &str, decimal: Option<&str>| {
        rows(
            content,
            json!({"loss": "least-squares", "decimal": decimal, "ignore": ["c"]}),
        )
        .map(|rows| rows[0][0])
    };
    for content in [
        "a;c;y\n1.199;x;1\n2,5;x;2\n",
        "a;c;y\n1.199;x;1\n2;x;2\n",
        "a\tc\ty\n1.199\t0,5\t1\n2\t1\t2\n",
    ] {
        assert_refused(first(content, None), "line 2");
        assert_refused(first(content, None), "--decimal comma");
        assert_eq!(first(content, Some("comma")).unwrap(), 1199.0);
    }
    for content in [
        "a;c;y\n1.199;x;1\n850;x;2,5\n",
        "a;c;y\n1.199;x;1\n2;x;1.234,5\n",
        "a,c,y\n\"1,199\",x,0.5\n",
    ] {
        assert_eq!(first(content, None).unwrap(), 1199.0, "{content}");
    }
    assert_eq!(first("a,c,y\n1.199,x,1\n2,x,2\n", None).unwrap(), 1.199);
    assert_eq!(first("a;c;y\n1.199;x;0.5\n", None).unwrap(), 1.199);
    assert_refused(rows("1 1:1.199\n0 1:2,5\n", json!({})), "thousands");
    assert_refused(
        network("g", "1;2\n2;3\n3;1.000\n", json!({})),
        "one node or two",
    );
}

#[test]
fn a_heading_that_starts_as_a_comment_does_costs_no_row() {
    for (heading, name) in [
        ("% wet", "% wet"),
        ("#wet", "#wet"),
        ("# wet", "wet"),
        ("%", "%"),
    ] {
        for header in [None, Some("yes")] {
            let content = format!("{heading},b,y\n0,1,2\n3,4,5\n");
            let options = json!({"graph": "path:1", "data": "d", "loss": "least-squares", "header": header, "keep": [heading]});
            let data = problem(&[("d", content.as_bytes())], options)
                .unwrap()
                .data
                .unwrap();
            assert_eq!(data.rows, [2], "{content}");
            assert_eq!(data.features, [name, "b"]);
        }
    }
    assert_refused(rows("% wet,b,y\n0,1,\n3,0,\n", json!({})), "missing");
    assert_eq!(
        rows("# a, b\nx,y\n1,0\n2,1\n", json!({"header": "yes"}))
            .unwrap()
            .len(),
        2
    );
    assert_eq!(
        rows("#hue,y\nred,on\nred,off\n", json!({"one_hot": ["hue"]}))
            .unwrap()
            .len(),
        2
    );
    for options in [
        json!({"graph_header": "yes"}),
        json!({"edge_columns": ["%a", "b"]}),
    ] {
        assert_eq!(names("g", "%a,b\nx,y\ny,z\n", options), ["x", "y", "z"]);
    }
    // An edge is an edge, even if it looks like the header.
    assert_eq!(
        names("g", "0,1\n0,1\n1,2\n", json!({"graph_header": "yes"})).len(),
        3
    );
}

#[test]
fn a_row_that_starts_as_a_comment_does_is_asked_about() {
    let count = |content: &str, comments: Option<&str>| {
        rows(content, json!({"ignore": ["id"], "comments": comments})).map(|rows| rows.len())
    };
    let some = "id,a,y\nr1,1,0\n#r2,2,0\nr3,3,1\n";
    assert_refused(count(some, None), "line 3: this could be a comment");
    assert_eq!(
        [
            count(some, Some("yes")).unwrap(),
            count(some, Some("no")).unwrap()
        ],
        [2, 3]
    );
    assert_eq!(count("id,a,y\n#1,1,0\n#2,2,1\n", None).unwrap(), 2);
}
