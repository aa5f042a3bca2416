//! diffsol on our finite volumes, for the benchmark: explicit Tsit45, or BDF with faer's sparse LU.
//! It answers each line of JSON on standard input with one on standard output.

mod equations;

use diffsol::{DiffsolError, FaerMat, FaerSparseLU, FaerSparseMat, OdeBuilder, OdeEquations, OdeSolverMethod, Vector};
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
    method: String,
}

/// Only this is timed: the search for the Jacobian's pattern comes before it.
fn solve<'a, Ode, Solver>(
    request: &Request,
    create: impl FnOnce() -> Result<Solver, DiffsolError>,
) -> Result<Value, Box<dyn Error>>
where
    Ode: OdeEquations<T = f64> + 'a,
    Solver: OdeSolverMethod<'a, Ode>,
{
    let start = Instant::now();
    let mut solver = create()?;
    while solver.state().t < request.end {
        solver.step()?;
    }
    let last = solver.interpolate(request.end)?.clone_as_vec();
    let milliseconds = 1e3 * start.elapsed().as_secs_f64();
    Ok(json!({ "milliseconds": milliseconds, "probe": request.equations.distributions(&last) }))
}

fn run_explicit(request: &Request) -> Result<Value, Box<dyn Error>> {
    let initial = request.equations.initial();
    let mut problem = OdeBuilder::<FaerMat<f64>>::new()
        .rtol(request.rtol)
        .atol([request.rtol])
        .rhs(|u, _, _, out| request.equations.derivative(u, out))
        .init(|_, _, u| u.copy_from_slice(&initial), initial.len())
        .build()?;
    problem.ode_options.max_number_timesteps = usize::MAX;
    solve(request, || problem.tsit45())
}

fn run_implicit(request: &Request) -> Result<Value, Box<dyn Error>> {
    let equations = &request.equations;
    let initial = equations.initial();
    let mut problem = OdeBuilder::<FaerSparseMat<f64>>::new()
        .rtol(request.rtol)
        .atol([request.rtol])
        .use_coloring(true)
        .rhs_implicit(
            |u, _, _, out| equations.derivative(u, out),
            |u, _, _, direction, out| equations.jacobian_product(u, direction, out),
        )
        .init(|_, _, u| u.copy_from_slice(&initial), initial.len())
        .mass(|u, _, _, beta, out| {
            out.iter_mut().for_each(|out| *out *= beta);
            out.iter_mut().zip(&u[..equations.cells()]).for_each(|(out, u)| *out += u);
        })
        .build()?;
    problem.ode_options.max_number_timesteps = usize::MAX;
    solve(request, || problem.bdf::<FaerSparseLU<f64>>())
}

fn main() -> Result<(), Box<dyn Error>> {
    // One core, like the other contenders.
    faer::set_global_parallelism(faer::Par::Seq);
    for line in std::io::stdin().lines() {
        let mut request: Request = serde_json::from_str(&line?)?;
        let is_implicit = request.method == "bdf";
        request.equations.augmented = is_implicit;
        println!("{}", if is_implicit { run_implicit(&request) } else { run_explicit(&request) }?);
    }
    Ok(())
}
