//! diffsol's BDF with faer's sparse LU, for the benchmark. It answers each line of JSON on standard
//! input with one on standard output.

mod equations;

use diffsol::{
    FaerSparseLU, FaerSparseMat, FaerVec, OdeBuilder, OdeEquationsImplicit, OdeSolverMethod,
    OdeSolverProblem, Vector,
};
use equations::Equations;
use serde::Deserialize;
use serde_json::{Value, json};
use std::error::Error;
use std::time::Instant;

type Matrix = FaerSparseMat<f64>;

#[derive(Deserialize)]
struct Request {
    #[serde(flatten)]
    equations: Equations,
    end: f64,
    rtol: f64,
    atol: f64,
}

/// Only this is timed: the search for the Jacobian's pattern comes before it.
fn solve(
    request: &Request,
    problem: &OdeSolverProblem<
        impl OdeEquationsImplicit<T = f64, V = FaerVec<f64>, M = Matrix, C = diffsol::FaerContext>,
    >,
) -> Result<Value, Box<dyn Error>> {
    let start = Instant::now();
    let mut solver = problem.bdf::<FaerSparseLU<f64>>()?;
    while solver.state().t < request.end {
        solver.step()?;
    }
    let last = solver.interpolate(request.end)?.clone_as_vec();
    let milliseconds = 1e3 * start.elapsed().as_secs_f64();
    Ok(json!({ "milliseconds": milliseconds, "probe": request.equations.distributions(&last) }))
}

fn run(request: &Request) -> Result<Value, Box<dyn Error>> {
    let equations = &request.equations;
    let initial = equations.initial();
    let builder = OdeBuilder::<Matrix>::new()
        .rtol(request.rtol)
        .atol([request.atol])
        .use_coloring(true)
        .rhs_implicit(
            |u, _, _, out| equations.derivative(u, out),
            |u, _, _, direction, out| equations.jacobian_product(u, direction, out),
        )
        .init(|_, _, u| u.copy_from_slice(&initial), initial.len());
    if !equations.augmented {
        return solve(request, &builder.build()?);
    }
    let builder = builder.mass(|u, _, _, beta, out| {
        out.iter_mut().for_each(|out| *out *= beta);
        out.iter_mut().zip(&u[..equations.cells()]).for_each(|(out, u)| *out += u);
    });
    solve(request, &builder.build()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    // One core, like the other contenders.
    faer::set_global_parallelism(faer::Par::Seq);
    for line in std::io::stdin().lines() {
        println!("{}", run(&serde_json::from_str(&line?)?)?);
    }
    Ok(())
}
