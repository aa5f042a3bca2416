//! diffsol's explicit Tsit45 on our finite volumes, for the benchmark. It answers each line of JSON
//! on standard input with one on standard output.

mod equations;

use diffsol::{FaerMat, OdeBuilder, OdeSolverMethod, Vector};
use equations::Equations;
use serde::Deserialize;
use serde_json::{Value, json};
use std::error::Error;
use std::time::Instant;

#[derive(Deserialize)]
struct Request {
    #[serde(flatten)]
    equations: Equations,
    end: f64,
    rtol: f64,
}

fn run(request: &Request) -> Result<Value, Box<dyn Error>> {
    let Request { equations, end, rtol } = request;
    let initial = equations.initial();
    let mut problem = OdeBuilder::<FaerMat<f64>>::new()
        .rtol(*rtol)
        .atol([*rtol])
        .rhs(|u, _, _, out| equations.derivative(u, out))
        .init(|_, _, u| u.copy_from_slice(&initial), initial.len())
        .build()?;
    problem.ode_options.max_number_timesteps = usize::MAX;

    let start = Instant::now();
    let mut solver = problem.tsit45()?;
    while solver.state().t < *end {
        solver.step()?;
    }
    let last = solver.interpolate(*end)?.clone_as_vec();
    let milliseconds = 1e3 * start.elapsed().as_secs_f64();
    Ok(json!({ "milliseconds": milliseconds, "probe": equations.distributions(&last) }))
}

fn main() -> Result<(), Box<dyn Error>> {
    // One core, like the other contenders.
    faer::set_global_parallelism(faer::Par::Seq);
    for line in std::io::stdin().lines() {
        println!("{}", run(&serde_json::from_str(&line?)?)?);
    }
    Ok(())
}
