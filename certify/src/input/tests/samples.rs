//! Small files, and how the tests read them.

use crate::failure::Result;
use crate::input::loaded::Read;
use crate::parsed::NamedGraph;
use crate::request::Problem;
use crate::session::Session;
use serde_json::{Value, json};
use std::path::Path;

/// A triangle 0, 1, 2 with node 3 hanging on node 2.
pub const GRAPHS: &[&str] = &[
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
    "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 6\n1 1 4\n2 1 1\n3 1 1\n3 2 \
     -1\n4 3 1\n4 1 0\n",
    "%%MatrixMarket matrix array integer symmetric\n4 4\n0\n1\n1\n0\n0\n1\n0\n0\n1\n0\n",
    "Creator \"x\"\ngraph [ node [ id 7 label \"a\" graphics [ id 1 ] ] node [ id 8 label \"a\" \
     ] node [ id 9 ] node [ id 3 ]\n edge [ source 7 target 8 ] edge [ source 7 target 9 ] edge \
     [ source 8 target 9 ] edge [ source 9 target 3 ] ]",
    r#"<graphml><key id="k" for="node" attr.name="label"/><graph edgedefault="undirected"><edge source="c" target="d"/><node id="a"><data key="k">R&amp;D</data></node><node id="b"/><node id="c"/><node id="d"/><edge source="a" target="b"/><edge source="a" target="c"/><edge source="b" target="c"/></graph></graphml>"#,
    r#"{"nodes": [{"id": 0}, {"id": "b"}, {"id": [1, 2]}, {"id": 3}], "links": [{"source": 0, "target": "b"}, {"source": 0, "target": [1, 2]}, {"source": "b", "target": [1, 2]}, {"source": 3, "target": [1, 2]}]}"#,
    r#"{"nodes": [{"id": 0}, {"id": 1}, {"id": 2}, {"id": 3}], "edges": [{"source": 0, "target": 1}, {"source": 0, "target": 2}, {"source": 1, "target": 2}, {"source": 3, "target": 2}]}"#,
    "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,1,1,0\n\"2\",1,0,1,0\n\"3\",1,1,0,1\n\"4\",0,0,1,0\n",
    "\"from\" \"to\"\n\"1\" 5 6\n\"2\" 5 7\n\"3\" 6 7\n\"4\" 7 8\n",
    "\"V1\" \"V2\"\n\"1\" \"a\" \"b\"\n\"2\" \"a\" \"c\"\n\"3\" \"b\" \"c\"\n\"4\" \"c\" \"d\"\n",
    ",0,1\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n",
    "0,1\n20,21\n20,22\n21,22\n22,23\n",
    "0,a,b\n1,a,c\n2,b,c\n3,c,d\n",
    "1,1,2\n2,1,3\n3,2,3\n4,3,4\n",
    "e1 a b\ne2 a c\ne3 b c\ne4 c d\n",
    "id,a,b\n101,1,2\n102,1,3\n103,2,3\n104,3,4\n",
    "4\n4\n0 1\n0 2\n1 2\n2 3\n",
    "4 4\n1 2 0.5\n1 3 0.5\n2 3 1.5\n3 4 2.5\n",
    "Bay 1,Bay 2\nBay 1,Bay 3\nBay 2,Bay 3\nBay 3,Bay 4\n",
    "(0, 0) (0, 1)\n(0, 0) (1, 0)\n(0, 1) (1, 0)\n(1, 0) (1, 1)\n",
    "10.0.0.1 10.0.0.2\n10.0.0.1 1.1\n10.0.0.2 1.1\n1.1 1.10\n",
    "#a #b\n#a c\n#b c\nc #d\n",
    "a -- b\na -- c\nb <-> c\nc -- d\n",
    "gi|1,gi|2\ngi|1,gi|3\ngi|2,gi|3\ngi|3,gi|4\n",
    "gi|1 gi|2 0.5\ngi|1 gi|3 1\ngi|2 gi|3 1\ngi|3 gi|4 1\n",
    "(0, 0),(0, 1)\n(0, 0),(1, 0)\n(0, 1),(1, 0)\n(1, 0),(1, 1)\n",
    "a|x,b\na|x,c\nb,c\nc,d\n",
    "Bay 1|Bay 2\nBay 1|Bay 3\nBay 2|Bay 3\nBay 3|Bay 4\n",
    "Ito, K|Roy, A\nIto, K|Ng, L\nRoy, A|Ng, L\nNg, L|Oh, S\n",
    "5\" 6\"\n5\" 5\n6\" 5\n5 8\"\n",
    "a knows b\na likes c\nb knows c\nc knows d\n",
    "a b wifi\na c wifi\nb c cable\nc d wifi\n",
    "0 1 2\n1 2\n2 3\n3\n",
    "a: b c\nb: a c\nc: a b d\nd: c\n",
    "0 2\n1 {}\n2 {}\n1 1\n2 {}\n2 1\n3 {}\n3 0\n",
    "c note\np edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n",
    "c-----\nCFILE: x\np col 4 4\nd 2 L2\nx SEED 7\nv 1 0 0\ne 1 2\nE 1 3\ne 2 3 #x\ne 3 4\ns \
     col 3\nEOF\n",
    "p 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n",
    "e 1 2\ne 1 3\ne 2 3\ne 3 4\n",
    "A title\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n*Network n [2]\n*Description \
     \"x\"\n*Vertices 4\n1 5\" [1-*]\n*Edges:1 \"r\"\n1 2\n2: 1 3\n*Edgeslist\n3 -2 4\n*Vector \
     v\n*Vertices 4\n0.5\n*Cluster c\n1\n",
    "*Vertices 4\n/* x\n*Matrix\n0 1\n1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "*Vertices 4\n*Links 4\n1 2 [1-3]\n1 3 [1-3]\n2 3 [1-3]\n3 4 [1-3]\n",
    "graph { subgraph s { a } a -- b; subgraph s { b } c -- subgraph s { }; c -- d }",
    "digraph { subgraph s { edge [dir=none] a -> b } subgraph s { a -> c; b -> c -> d } }",
    "% sym positive\n1 2 1 100\n1 3 1 200\n2 3 1 300\n3 4 1 400\n",
    r#"<gexf><graph mode="dynamic"><node id="a"/><node id="b"/><node id="c"/><node id="d"/><edge source="a" target="b" start="1"/><edge source="a" target="c" start="1.0"/><edge source="b" target="c" start="1"/><edge source="c" target="d"><spells><spell start="1"/></spells></edge></graph></gexf>"#,
    "% note\n4 4 1\n2 7 3 7\n1 7 3 7\n1 7 2 7 4 7\n3 7\n",
    "*Vertices 4\n1 \"a b\"\n*Edgeslist\n1 2 3\n*Edges\n2 3 2.0\n*Arcs\n3 4\n4 3\n",
    "*vertices 4\n*matrix\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "/* x */ strict graph \"G\" { rankdir=LR; node [shape=box]\n a:n -- {b c}; subgraph s { b -- c -- \"d\" [label=<<b>x</b>>] } }",
    "digraph { edge [dir=none]; a -> b, c; b -> c; c -> d [dir=both] }",
    r#"<gexf><graph defaultedgetype="directed"><nodes><node id="a"/><node id="b"/><node id="c"/><node id="d"/></nodes><edges><edge source="a" target="b" type="mutual"/><edge source="a" target="c" type="undirected"/><edge source="b" target="c"/><edge source="c" target="b"/><edge source="c" target="d" type="mutual"/></edges></graph></gexf>"#,
];

/// The rows (1.5, 0) and (−2, 4), of which the first has the label that sorts last.
pub const DATA: &[&str] = &[
    "a,b,kind\n1.5,0,yes\n-2,4,no\n",
    "Trial 3\nsep=;\na;b;kind\n1,5;0;2\n\n−2;4;1\n",
    "1.5 0 1\n-2 4 0\n",
    ",a,b,y\n0,\"1,5\",0,10\n1,-2,4,9\n",
    "+1 1:1.5\n-1 1:-2 2:4 # note\n",
    "1 0:1.5\n0 0:-2 1:4\n",
    "# a,b,y\n1.5,0,1\n-2,4,0\n",
    "Unnamed: 0,a,b,y\n7,1.5,False,True\n9,-2,4,False\n",
    "\"a\" \"b\" \"y\"\n\"1\" 1.5 0 1\n\"2\" -2 4 0\n",
    "0.15D+01 0.0D+00 1\n-0.2D+01 0.4d1 0\n",
    "1,5 0 1\n-2,0 4 0\n",
    "% wet,b,kind\n1.5,0,1\n-2,4,0\n",
    "Trial 3\n#wet;2020;kind\n# in mm\n1,5;0;1\n-2;4;0\n",
    "1,5|0|1\n-2,0|4|0\n",
    "size (\"),b,kind\n1.5,0,6\"\n-2,4,5\"\n",
    "a,b,kind\n1.5,0,x|z\n-2,4,x|y\n",
    "1.5,0,x;z\n-2,4,x;y\n",
    "1.5 0 x|z\n-2 4 x|y\n",
    "1.5,0,\"x\t\"\"z\"\"\"\n-2,4,\"x\t\"\"y\"\"\"\n",
];

pub const PROBLEM: &str = r#"{"version": 1, "nodes": 2, "edges": [[0, 1]], "costs": [{"hessian": [[0.1]], "linear": [1]}, {"hessian": [["1/3"]], "linear": [0]}]}"#;

pub fn encodings(content: &str) -> [Vec<u8>; 4] {
    let windows = format!("\u{feff}{}", content.replace('\n', "\r\n"));
    [
        content.into(),
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        content.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ]
}

/// The options, with those in `more` added.
fn request(mut options: Value, more: Value) -> Problem {
    options
        .as_object_mut()
        .unwrap()
        .extend(more.as_object().cloned().unwrap_or_default());
    serde_json::from_value(options).unwrap()
}

fn session<'a>(files: &[(&str, &[u8])]) -> Session<'a> {
    Session {
        inputs: files
            .iter()
            .map(|(name, bytes)| (name.into(), (*bytes).into()))
            .collect(),
        ..Session::default()
    }
}

pub fn network(name: &str, content: impl AsRef<[u8]>, options: Value) -> Result<NamedGraph> {
    request(json!({"graph": name}), options)
        .network
        .load(&session(&[(name, content.as_ref())]), Path::new(""))
}

pub fn problem(files: &[(&str, &[u8])], options: Value) -> Result<Read> {
    request(json!({}), options).read(&session(files), Path::new(""))
}

/// Each row's features and then its target, node by node.
pub fn rows_of(read: &Read) -> Vec<Vec<Vec<f64>>> {
    let data = read.data.as_ref().unwrap();
    let mut all = vec![Vec::new(); read.summary.nodes];
    for (node, rows) in all.iter_mut().enumerate() {
        data.dataset.for_rows(node, |columns, values, target| {
            let mut row = vec![0.0; read.summary.dimension];
            for (&k, &value) in columns.iter().zip(values) {
                row[k as usize] = value;
            }
            row[read.summary.dimension - 1] = target;
            rows.push(row);
        });
    }
    all
}

/// The rows of one file on one node, with logistic loss unless the options name another.
pub fn rows(content: impl AsRef<[u8]>, options: Value) -> Result<Vec<Vec<f64>>> {
    let request = request(
        json!({"graph": "path:1", "data": "d", "loss": "logistic"}),
        options,
    );
    Ok(rows_of(&request.read(&session(&[("d", content.as_ref())]), Path::new(""))?).remove(0))
}

pub fn assert_refused<T>(outcome: Result<T>, words: &str) {
    let failure = outcome.err().map(|failure| failure.to_string());
    assert!(
        failure
            .as_ref()
            .is_some_and(|failure| failure.contains(words)),
        "{words}: {failure:?}"
    );
}
