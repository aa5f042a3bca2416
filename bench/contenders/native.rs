//! The core as native code, for the benchmark. It answers each line of JSON on standard input with
//! one on standard output.

use kinreact_core::{
    Coefficients, Flux, Model, Problem, SolverMethod, SolverOptions, SpaceMethod, State, Stepper,
    TimeMethod,
};
use serde_json::{Value, from_value, json};
use std::error::Error;
use std::time::Instant;

fn run(request: &Value) -> Result<Value, Box<dyn Error>> {
    let number = |key: &str| from_value::<f64>(request[key].clone());
    let list = |key: &str| from_value::<Vec<f64>>(request[key].clone());
    let (chi1, chi2, f, g) = (list("chi1")?, list("chi2")?, list("f")?, list("g")?);
    let (x_weights, v, v_weights) = (list("xWeights")?, list("v")?, list("vWeights")?);
    let problem = Problem {
        model: if request["linearized"] == true { Model::Linearized } else { Model::Nonlinear },
        x_weights: &x_weights,
        v: &v,
        v_weights: &v_weights,
        profiles: [&chi1, &chi2],
        coefficients: Coefficients::PAPER,
        walls: None,
        typical_density: 1.0,
        steady: None,
        has_varying_sources: false,
        is_negligible: [false; 2],
        equilibrium: [number("rhoInf")?, 1.0 / number("rhoInf")?],
    };
    let flux = match request["flux"].as_str() {
        Some("upwind") => Flux::Upwind,
        Some("centered") => Flux::Centered,
        _ => Flux::LaxFriedrichs { lambda: number("lambda")? },
    };
    let (steps, tolerance) = (list("steps")?, number("tolerance")?);
    let options = SolverOptions { method: SolverMethod::Structured, tolerance, max_iterations: 60 };

    let start = Instant::now();
    let mut state = State::new(x_weights.len(), v.len(), &f, &g)?;
    let mut stepper = Stepper::new(&problem, SpaceMethod::FiniteVolume(flux), options, &state)?;
    let mut distance = vec![stepper.measures().distance];
    for dt in steps {
        stepper
            .step(&mut state, TimeMethod::BackwardEuler, dt)
            .map_err(|failure| format!("{failure:?}"))?;
        distance.push(stepper.measures().distance);
    }
    Ok(json!({ "milliseconds": 1e3 * start.elapsed().as_secs_f64(), "distance": distance }))
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        println!("{}", run(&serde_json::from_str(&line?)?)?);
    }
    Ok(())
}
