//! Single nodes against the simulator.

use a2dmm_solver::algorithms::{A2DMM_GT, ALL};
use a2dmm_solver::{
    Faults, Graph, Message, Neighbour, Network, Node, Quadratic, Refusal, Setting, Simulation,
};

fn nodes(graph: &Graph, costs: &Quadratic, setting: &Setting) -> Vec<Node<Quadratic>> {
    let node = |i: usize| {
        let own = Quadratic::new(
            2,
            costs.hessians()[4 * i..][..4].into(),
            costs.linear()[2 * i..][..2].into(),
        );
        let neighbour = |&j: &u32| Neighbour {
            id: j.into(),
            degree: graph.degree(j as usize) as u32,
        };
        let neighbours: Vec<_> = graph.neighbours(i).iter().map(neighbour).collect();
        Node::new(i as u64, setting, own.unwrap(), &neighbours).unwrap()
    };
    (0..graph.nodes()).map(node).collect()
}

#[test]
fn nodes_have_the_simulators_iterates_with_and_without_loss() {
    let graph = Graph::erdos_renyi(7, 0.5, 3).unwrap();
    let costs = Quadratic::paper(7, 1).unwrap();
    let one_round = ALL.iter().copied().chain([crate::links::relaxed_admm()]);
    let cases = one_round.flat_map(|algorithm| [(algorithm, 1, 0.0), (algorithm, 1, 0.3)]);
    for (algorithm, rounds, drop) in cases.chain([(crate::two_rounds(), 2, 0.0)]) {
        let setting = Setting::new(algorithm);
        let faults = Faults::new(5).with_drop(drop).unwrap();
        let mut solver = Simulation::new(&graph, &costs, setting.method());
        let mut nodes = nodes(&graph, &costs, &setting);
        for step in 0..40 {
            for _ in 0..rounds {
                let sent: Vec<Message> = nodes
                    .iter_mut()
                    .flat_map(|node| node.messages().to_vec())
                    .collect();
                for message in sent {
                    let to = message.to as usize;
                    let link = graph
                        .neighbours(to)
                        .iter()
                        .position(|&j| u64::from(j) == message.from)
                        .unwrap();
                    if faults.delivers(step, graph.arcs(to).start + link) {
                        let wire = serde_json::to_string(&message).unwrap();
                        nodes[to]
                            .receive(&serde_json::from_str(&wire).unwrap())
                            .unwrap();
                    }
                }
                nodes.iter_mut().for_each(Node::step);
            }
            solver.step_on(&faults);
            for (own, simulated) in nodes
                .iter()
                .flat_map(Node::estimate)
                .zip(solver.estimates())
            {
                // The simulator adds a mixing method's terms in another order.
                assert!(
                    (own - simulated).abs() < 1e-13,
                    "{} with drop {drop} at step {step}",
                    algorithm.name()
                );
            }
        }
    }
}

fn round(pair: &mut [Node<Quadratic>]) {
    let [a, b] = pair else { panic!("two nodes") };
    b.receive(&a.messages()[0]).unwrap();
    a.receive(&b.messages()[0]).unwrap();
    pair.iter_mut().for_each(Node::step);
}

#[test]
fn a_step_allocates_nothing() {
    for algorithm in ALL
        .iter()
        .copied()
        .chain([crate::two_rounds(), crate::links::relaxed_admm()])
    {
        let mut pair = nodes(
            &Graph::path(2).unwrap(),
            &Quadratic::paper(2, 1).unwrap(),
            &Setting::new(algorithm),
        );
        let counted = allocation_counter::measure(|| (0..5).for_each(|_| round(&mut pair)));
        assert_eq!(counted.count_total, 0, "{}", algorithm.name());
    }
}

#[test]
fn a_bad_message_is_refused_and_does_no_harm() {
    let pair = || {
        nodes(
            &Graph::path(2).unwrap(),
            &Quadratic::paper(2, 1).unwrap(),
            &Setting::new(&A2DMM_GT),
        )
    };
    let mut tried = pair();
    let mut spared = pair();
    let good = tried[0].messages()[0].clone();
    for (bad, refusal) in [
        (
            Message {
                values: vec![1.0; 3],
                ..good.clone()
            },
            Refusal::WrongSize,
        ),
        (
            Message {
                values: vec![1.0, 1.0, 1.0, f64::NAN],
                ..good.clone()
            },
            Refusal::NotFinite,
        ),
        (
            Message {
                round: 1,
                ..good.clone()
            },
            Refusal::OutOfTurn,
        ),
        (
            Message {
                from: 7,
                ..good.clone()
            },
            Refusal::Stranger,
        ),
    ] {
        assert_eq!(tried[1].receive(&bad), Err(refusal));
    }
    for pair in [&mut tried, &mut spared] {
        pair.iter_mut().for_each(Node::step);
        for _ in 0..5 {
            round(pair);
        }
    }
    assert_eq!(tried[1].estimate(), spared[1].estimate());
}
