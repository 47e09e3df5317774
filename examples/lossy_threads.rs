//! Six nodes, each on its own thread, agree on an optimum over channels that lose a third of the
//! messages.

use a2dmm_solver::algorithms::ADMM_GT;
use a2dmm_solver::{Error, Message, Neighbour, Node, Quadratic, Setting};
use std::sync::{Barrier, mpsc};

const NODES: u64 = 6;

/// Stands in for a bad radio.
fn is_lost(message: &Message) -> bool {
    let key = (message.round * NODES + message.from) * NODES + message.to;
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40).is_multiple_of(3)
}

fn main() -> Result<(), Error> {
    let (senders, inboxes): (Vec<_>, Vec<_>) =
        (0..NODES).map(|_| mpsc::channel::<Message>()).unzip();
    // The barrier is the clock. A real network would wait for a fixed time in each round.
    let senders = &senders;
    let clock = &Barrier::new(NODES as usize);
    let run = |id: u64, inbox: mpsc::Receiver<Message>| {
        // The cost of node i is (x − i)²/2, so the optimum is the mean of the ids.
        let cost = Quadratic::new(1, vec![1.0], vec![-(id as f64)])?;
        let neighbours = [1, NODES - 1].map(|offset| Neighbour {
            id: (id + offset) % NODES,
            degree: 2,
        });
        let mut node = Node::new(id, &Setting::new(&ADMM_GT), cost, &neighbours)?;
        for _ in 0..1000 {
            for message in node.messages().iter().filter(|message| !is_lost(message)) {
                // A neighbour that has gone is one more lost message.
                let _ = senders[message.to as usize].send(message.clone());
            }
            clock.wait();
            for refusal in inbox
                .try_iter()
                .filter_map(|message| node.receive(&message).err())
            {
                eprintln!("node {id}: {refusal}");
            }
            node.step();
            clock.wait();
        }
        Ok::<f64, Error>(node.estimate()[0])
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..)
            .zip(inboxes)
            .map(|(id, inbox)| scope.spawn(move || run(id, inbox)))
            .collect();
        for (id, thread) in threads.into_iter().enumerate() {
            let estimate = thread.join().expect("no node panics")?;
            println!("node {id} ends at {estimate:.9}");
            assert!((estimate - 2.5).abs() < 1e-9);
        }
        Ok(())
    })
}
