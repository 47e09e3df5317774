//! The solver's types for serde. Each is built again by its own constructor, which checks it.

pub mod graph {
    use a2dmm_solver::Graph;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(graph: &Graph, out: S) -> Result<S::Ok, S::Error> {
        (graph.nodes(), graph.edges().collect::<Vec<_>>()).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(source: D) -> Result<Graph, D::Error> {
        let (nodes, edges): (usize, Vec<(usize, usize)>) = Deserialize::deserialize(source)?;
        Graph::new(nodes, &edges).map_err(D::Error::custom)
    }
}

pub mod costs {
    use crate::exact::Rational;
    use a2dmm_solver::{Costs, Quadratic};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Stored {
        dimension: usize,
        hessians: Vec<String>,
        linear: Vec<String>,
    }

    pub fn serialize<S: Serializer>(
        costs: &Option<Quadratic<Rational>>,
        out: S,
    ) -> Result<S::Ok, S::Error> {
        let written = |numbers: &[Rational]| numbers.iter().map(ToString::to_string).collect();
        let stored = |costs: &Quadratic<Rational>| Stored {
            dimension: costs.dimension(),
            hessians: written(costs.hessians()),
            linear: written(costs.linear()),
        };
        costs.as_ref().map(stored).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        source: D,
    ) -> Result<Option<Quadratic<Rational>>, D::Error> {
        let Some(stored) = Option::<Stored>::deserialize(source)? else {
            return Ok(None);
        };
        let read = |numbers: Vec<String>| -> Result<Vec<Rational>, D::Error> {
            numbers
                .iter()
                .map(|number| number.parse().map_err(D::Error::custom))
                .collect()
        };
        Quadratic::new(
            stored.dimension,
            read(stored.hessians)?,
            read(stored.linear)?,
        )
        .map(Some)
        .map_err(D::Error::custom)
    }
}

pub mod dataset {
    use a2dmm_solver::Dataset;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    /// The rows of one node, end to end and without the intercept.
    #[derive(Default, Serialize, Deserialize)]
    struct Rows {
        values: Vec<f64>,
        targets: Vec<f64>,
        /// For sparse rows, the column of each value and the length of each row.
        columns: Vec<u32>,
        lengths: Vec<usize>,
    }

    /// Rows stay dense or sparse, so that every sum over them is rounded as before.
    #[derive(Serialize, Deserialize)]
    struct Stored {
        features: usize,
        is_sparse: bool,
        nodes: Vec<Rows>,
    }

    pub fn serialize<S: Serializer>(dataset: &Dataset, out: S) -> Result<S::Ok, S::Error> {
        let is_sparse = dataset.has_sparse_rows();
        let mut nodes = Vec::new();
        for node in 0..dataset.nodes() {
            let mut rows = Rows::default();
            dataset.for_rows(node, |columns, values, target| {
                let length = values.len() - 1;
                rows.values.extend(&values[..length]);
                rows.targets.push(target);
                if is_sparse {
                    rows.columns.extend(&columns[..length]);
                    rows.lengths.push(length);
                }
            });
            nodes.push(rows);
        }
        Stored {
            features: dataset.features(),
            is_sparse,
            nodes,
        }
        .serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(source: D) -> Result<Dataset, D::Error> {
        let Stored {
            features,
            is_sparse,
            nodes,
        } = Stored::deserialize(source)?;
        let mut dataset = Dataset::new(nodes.len(), features).map_err(D::Error::custom)?;
        for (node, rows) in nodes.into_iter().enumerate() {
            let mut values = rows.values.into_iter();
            let mut columns = rows.columns.into_iter();
            let mut lengths = rows.lengths.into_iter();
            for target in rows.targets {
                let pushed = if is_sparse {
                    let length = lengths.next().unwrap_or(0);
                    let row: Vec<_> = columns.by_ref().take(length).zip(values.by_ref()).collect();
                    dataset.push_sparse(node, &row, target)
                } else {
                    dataset.push(
                        node,
                        &values.by_ref().take(features).collect::<Vec<_>>(),
                        target,
                    )
                };
                pushed.map_err(D::Error::custom)?;
            }
        }
        Ok(dataset)
    }
}
