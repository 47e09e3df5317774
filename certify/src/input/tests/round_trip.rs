//! Seeded random graphs and tables with awkward names, written in every format and read back.

use super::samples::{network, rows};
use a2dmm_solver::Graph;
use quick_xml::escape::escape;
use serde_json::json;
use std::collections::BTreeSet;

const NAMES: [&str; 12] = [
    "Bay 1", "(0, 1)", "10.0.0.7", "#ops", "a,b", "Zürich", "x;y", "R&D <2>", "e", "1.10", "it's",
    "graph",
];

/// The file's name and content, and the name that each node gets.
fn written(graph: &Graph, names: &[&str]) -> Vec<(&'static str, String, Vec<String>)> {
    let nodes = graph.nodes();
    let count = graph.edge_count();
    let edges = |line: &dyn Fn(usize, usize, usize) -> String| {
        graph
            .edges()
            .enumerate()
            .map(|(k, (i, j))| line(k, i, j) + "\n")
            .collect::<String>()
    };
    let each =
        |line: &dyn Fn(usize) -> String| (0..nodes).map(|i| line(i) + "\n").collect::<String>();
    let list = |i: usize, name: &dyn Fn(usize) -> String| {
        graph
            .neighbours(i)
            .iter()
            .map(|&j| name(j as usize))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let q = |i: usize| format!("\"{}\"", names[i]);
    let xml = |i: usize| escape(names[i]);
    let from_1 = |i: usize| (i + 1).to_string();
    let row = |i: usize| {
        (0..nodes as u32)
            .map(|j| format!(",{}", u8::from(graph.neighbours(i).contains(&j))))
            .collect::<Vec<_>>()
            .concat()
    };
    let links = edges(&|_, i, j| format!("<edge source='{i}' target='{j}'/>"));
    let named = [
        ("g.csv", edges(&|_, i, j| format!("{},{}", q(i), q(j)))),
        ("g.csv", "\"\",from,to,w\n".to_owned() + &edges(&|k, i, j| format!("{k},{},{},2.5", q(i), q(j)))),
        ("g.txt", edges(&|_, i, j| format!("{} -- {}", q(i), q(j)))),
        ("g.csv", (0..nodes).map(|i| format!(",{}", q(i))).collect::<Vec<_>>().concat() + "\n" + &each(&|i| q(i) + &row(i))),
        ("g.adjlist", each(&|i| format!("{} {}", q(i), list(i, &q)))),
        ("g.sif", edges(&|_, i, j| format!("{}\tpp\t{}", q(i), q(j)))),
        ("g", format!("graph {{\n{}}}", edges(&|_, i, j| format!("{} -- {};", q(i), q(j))))),
        ("g", format!("*Vertices {nodes}\n{}*Edges\n{}", each(&|i| format!("{} {}", i + 1, q(i))), edges(&|_, i, j| format!("{} {}", i + 1, j + 1)))),
        ("g", format!("graph [\n{}{}]", each(&|i| format!("node [ id {i} label \"{}\" ]", xml(i))), edges(&|_, i, j| format!("edge [ source {i} target {j} ]")))),
        ("g", format!("<gexf><graph>{}{links}</graph></gexf>", each(&|i| format!("<node id='{i}' label='{}'/>", xml(i))))),
        ("g", format!("<graphml><key id='k' for='node' \
             attr.name='name'/><graph>{}{links}</graph></graphml>", each(&|i| format!("<node id='{i}'><data key='k'>{}</data></node>", xml(i))))),
        ("g", json!({"nodes": names.iter().map(|id| json!({"id": id})).collect::<Vec<_>>(), "edges": graph.edges().map(|(i, j)| json!({"source": names[i], "target": names[j]})).collect::<Vec<_>>()}).to_string()),
    ];
    let numbered = [
        (
            "g",
            format!(
                "p edge {nodes} {count}\n{}",
                edges(&|_, i, j| format!("e {} {}", i + 1, j + 1))
            ),
        ),
        (
            "g.graph",
            format!("{nodes} {count}\n{}", each(&|i| list(i, &from_1))),
        ),
        (
            "g",
            format!(
                "%%MatrixMarket matrix coordinate pattern symmetric\n{nodes} {nodes} {count}\n{}",
                edges(&|_, i, j| format!("{} {}", j + 1, i + 1))
            ),
        ),
    ];
    let named = named.map(|(file, content)| {
        (
            file,
            content,
            names.iter().map(ToString::to_string).collect(),
        )
    });
    named
        .into_iter()
        .chain(numbered.map(|(file, content)| (file, content, (0..nodes).map(from_1).collect())))
        .collect()
}

#[test]
fn graphs_come_back_from_every_format() {
    let by_name = |graph: &Graph, names: &[String]| {
        graph
            .edges()
            .map(|(i, j)| BTreeSet::from([names[i].clone(), names[j].clone()]))
            .collect::<BTreeSet<_>>()
    };
    for seed in 0..120 {
        let graph = Graph::erdos_renyi(3 + seed % 10, 0.4, seed as u64).unwrap();
        let names: Vec<&str> = (0..graph.nodes())
            .map(|k| NAMES[(5 * k + seed / 10) % 12])
            .collect();
        for (file, content, names) in written(&graph, &names) {
            // A word above numbers may be a title, and the reader asks.
            let read = network(file, &content, json!({})).or_else(|failure| match &failure.help {
                Some(help) if help.contains("--graph-header") && graph.nodes() == 3 => {
                    network(file, &content, json!({"graph_header": "no"}))
                }
                _ => Err(failure),
            });
            let read = read.unwrap_or_else(|failure| panic!("{content}\n{failure}"));
            assert_eq!(
                by_name(&read.graph, &read.names.unwrap()),
                by_name(&graph, &names),
                "{content}"
            );
        }
    }
}

#[test]
fn tables_come_back_from_every_format() {
    for seed in 0..60usize {
        let value = |i: usize, j: usize| {
            if (i + j + seed).is_multiple_of(3) && i > 0 {
                0.0
            } else {
                ((seed * 31 + i * 7 + j * j + 1) as f64).sin() * 1e3
            }
        };
        let table: Vec<Vec<f64>> = (0..3 + seed % 5)
            .map(|i| (0..2 + seed % 6).map(|j| value(i, j)).collect())
            .collect();
        let width = table[0].len();
        let heads = |separator: &str| {
            (0..width)
                .map(|j| format!("\"{}\"", NAMES[(j * 5 + seed) % 12].replace("1.10", "v")))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let lines =
            |separator: &str, before: &dyn Fn(usize) -> String, cell: &dyn Fn(f64) -> String| {
                table
                    .iter()
                    .enumerate()
                    .map(|(i, row)| {
                        before(i)
                            + &row
                                .iter()
                                .map(|&v| cell(v))
                                .collect::<Vec<_>>()
                                .join(separator)
                            + "\n"
                    })
                    .collect::<String>()
            };
        let none = |_| String::new();
        let plain = |v: f64| format!("{v:?}");
        let sparse = |row: &Vec<f64>| {
            let entries = row[..width - 1]
                .iter()
                .zip(1..)
                .filter(|(v, _)| **v != 0.0)
                .map(|(v, k)| format!(" {k}:{v}"));
            row[width - 1].to_string() + &entries.collect::<Vec<_>>().concat() + "\n"
        };
        for content in [
            lines(",", &none, &plain),
            format!(
                ",{}\n{}",
                heads(","),
                lines(",", &|i| format!("{i},"), &plain)
            ),
            format!(
                "Trial {seed}\n{}\n{}",
                heads(";"),
                lines(";", &none, &|v| plain(v).replace('.', ","))
            ),
            format!(
                "# {}\n{}",
                heads(" "),
                lines(" ", &none, &|v| format!("{v:.17E}").replace('E', "D"))
            ),
            format!(
                "{}\n{}",
                heads("\t"),
                lines("\t", &|i| format!("\"{}\"\t", i + 1), &plain)
            ),
            table.iter().map(sparse).collect(),
        ] {
            assert_eq!(
                rows(&content, json!({"loss": "least-squares"}))
                    .unwrap_or_else(|failure| panic!("{content}\n{failure}")),
                table,
                "{content}"
            );
        }
    }
}
